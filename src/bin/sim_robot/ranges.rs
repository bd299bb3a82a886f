//! The simulated laser's scans and the depth camera's clouds, as ROS messages.

use brne_navigator::{Cloud, Pose, Scan};
use brne_sim::Sensors;
use r2r::sensor_msgs::msg::{LaserScan, PointCloud2, PointField};
use r2r::std_msgs::msg::Header;

/// The fields of the ZED wrapper's cloud, each of four bytes. The colour is left black.
const FIELDS: [&str; 4] = ["x", "y", "z", "rgb"];
const POINT_BYTES: u32 = 16;
const FLOAT32: u8 = 7;

pub fn laser_scan(header: Header, scan: &Scan) -> LaserScan {
    let span = scan.angle_increment * scan.ranges.len().saturating_sub(1) as f64;
    LaserScan {
        header,
        angle_min: scan.angle_min as f32,
        angle_max: (scan.angle_min + span) as f32,
        angle_increment: scan.angle_increment as f32,
        range_min: scan.range_min as f32,
        range_max: scan.range_max as f32,
        ranges: scan.ranges.clone(),
        ..LaserScan::default()
    }
}

/// An image of points with NaN where there is no depth, as the ZED wrapper sends it. `lens` is the
/// camera's pose in the header's frame, with the same heading.
pub fn point_cloud(header: Header, cloud: &Cloud, lens: Pose) -> PointCloud2 {
    let field = |(index, name): (u32, &str)| PointField {
        name: name.to_owned(),
        offset: 4 * index,
        datatype: FLOAT32,
        count: 1,
    };
    let values = |&[x, y, z]: &[f32; 3]| [x + lens.x as f32, y + lens.y as f32, z, 0.0];
    let [width, height] = Sensors::CLOUD_SIZE.map(|count| count as u32);
    PointCloud2 {
        header,
        height,
        width,
        fields: (0..).zip(FIELDS).map(field).collect(),
        is_bigendian: false,
        point_step: POINT_BYTES,
        row_step: POINT_BYTES * width,
        data: cloud.points.iter().flat_map(values).flat_map(f32::to_le_bytes).collect(),
        is_dense: false,
    }
}
