//! The layouts of the standard messages that are written, for a bag to carry.

/// Each type's fields, separated by commas.
const LAYOUTS: [(&str, &str); 17] = [
    ("builtin_interfaces/Duration", "int32 sec, uint32 nanosec"),
    ("builtin_interfaces/Time", "int32 sec, uint32 nanosec"),
    ("geometry_msgs/Point", "float64 x, float64 y, float64 z"),
    ("geometry_msgs/Pose", "geometry_msgs/Point position, geometry_msgs/Quaternion orientation"),
    ("geometry_msgs/PoseStamped", "std_msgs/Header header, geometry_msgs/Pose pose"),
    ("geometry_msgs/Quaternion", "float64 x, float64 y, float64 z, float64 w"),
    ("geometry_msgs/Twist", "geometry_msgs/Vector3 linear, geometry_msgs/Vector3 angular"),
    ("geometry_msgs/TwistStamped", "std_msgs/Header header, geometry_msgs/Twist twist"),
    ("geometry_msgs/Vector3", "float64 x, float64 y, float64 z"),
    ("nav_msgs/Path", "std_msgs/Header header, geometry_msgs/PoseStamped[] poses"),
    ("sensor_msgs/CompressedImage", "std_msgs/Header header, string format, uint8[] data"),
    ("std_msgs/ColorRGBA", "float32 r, float32 g, float32 b, float32 a"),
    ("std_msgs/Header", "builtin_interfaces/Time stamp, string frame_id"),
    (
        "visualization_msgs/Marker",
        "std_msgs/Header header, string ns, int32 id, int32 type, int32 action, \
         geometry_msgs/Pose pose, geometry_msgs/Vector3 scale, std_msgs/ColorRGBA color, \
         builtin_interfaces/Duration lifetime, bool frame_locked, geometry_msgs/Point[] points, \
         std_msgs/ColorRGBA[] colors, string texture_resource, \
         sensor_msgs/CompressedImage texture, visualization_msgs/UVCoordinate[] uv_coordinates, \
         string text, string mesh_resource, visualization_msgs/MeshFile mesh_file, \
         bool mesh_use_embedded_materials",
    ),
    ("visualization_msgs/MarkerArray", "visualization_msgs/Marker[] markers"),
    ("visualization_msgs/MeshFile", "string filename, uint8[] data"),
    ("visualization_msgs/UVCoordinate", "float32 u, float32 v"),
];

fn layout(name: &str) -> Option<(&'static str, &'static str)> {
    LAYOUTS.into_iter().find(|(known, _)| *known == name)
}

/// The `ros2msg` definition of a standard type that this module writes, such as
/// `nav_msgs/msg/Path`: its own fields, then those of each type that it uses.
pub fn definition(type_name: &str) -> Option<String> {
    let mut types = vec![layout(&type_name.replacen("/msg/", "/", 1))?];
    let mut text = String::new();
    let mut done = 0;
    while let Some(&(name, fields)) = types.get(done) {
        if done > 0 {
            text += &format!("{}\nMSG: {name}\n", "=".repeat(80));
        }
        for field in fields.split(", ") {
            text += &format!("{field}\n");
            let used = field.split(['[', ' ']).next().and_then(layout);
            types.extend(used.filter(|used| !types.contains(used)));
        }
        done += 1;
    }
    Some(text)
}
