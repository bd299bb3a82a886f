# A ZED 2i with the 2.1 mm lens, and nothing else: layer it on a robot's file.
/**:
  ros__parameters:
    sensor:
      field_of_view: 1.62  # 93 degrees, after rectification
      min_range: 0.3
      range: 10.0
      noise: 0.02
      noise_per_metre: 0.01
      occlusion: true
