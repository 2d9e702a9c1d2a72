# What to change in each robot's own Nav2 parameter file, to go with nav2.yaml.
# This is for Regulated Pure Pursuit. It replaces the whole of FollowPath.

controller_server:
  ros__parameters:
    progress_checker:
      # A robot that will have to give way may creep. At the default of 0.5 m in 10 s, Nav2 gives up on it.
      required_movement_radius: 0.1
    general_goal_checker:
      # The planner counts a robot as arrived within half of safety_margin.
      xy_goal_tolerance: 0.05
      yaw_goal_tolerance: 0.05
      # The tolerance must hold at the end, not just once on the way.
      stateful: false
    FollowPath:
      plugin: nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController
      # The controller has a latch of its own, apart from the goal checker's.
      stateful: false
      # Keep these at the planner's max_speed and max_turn_rate.
      desired_linear_vel: 0.5
      rotate_to_heading_angular_vel: 1.5
      # A corner is cut by about a third of the look-ahead.
      lookahead_dist: 0.3
      use_velocity_scaled_lookahead_dist: false
      use_rotate_to_heading: true
      rotate_to_heading_min_angle: 0.5
      # Less than the robot can do, or turns overshoot.
      max_angular_accel: 2.4
      allow_reversing: false
      # Braking starts this far from the end. It takes at least the speed squared over the deceleration.
      approach_velocity_scaling_dist: 0.35
      min_approach_linear_velocity: 0.1
      # The released path is already clear of walls, and its curves are rounded.
      use_cost_regulated_linear_velocity_scaling: false
      regulated_linear_scaling_min_radius: 0.5
