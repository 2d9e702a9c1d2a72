# What to change in each robot's own Nav2 parameter file, to go with nav2.yaml.

controller_server:
  ros__parameters:
    general_goal_checker:
      # The planner counts a robot as arrived within half of safety_margin. At Nav2's
      # default of 0.25 it would stop short, and be reported as stalled.
      xy_goal_tolerance: 0.1
      # The tolerance must hold at the end, not just once on the way.
      stateful: false
    FollowPath:
      # Pure pursuit with a short look-ahead keeps to the path; MPPI and DWB leave it for lower costs.
      plugin: nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController
      desired_linear_vel: 0.3
      lookahead_dist: 0.3
      use_velocity_scaled_lookahead_dist: false
      use_rotate_to_heading: true
      allow_reversing: false
