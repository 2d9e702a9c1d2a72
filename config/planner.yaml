# Every parameter of the planner and the follower, at its default. Copy it and pass it as params_file.
# Values that you leave as they are give way to a fleet file and to a launch file's defaults.
# Lengths are in metres and times in seconds.

# What both nodes must agree on.
/**:
  ros__parameters:
    # Required. Each name prefixes that robot's topics.
    robots: [alpha, beta]
    # A fleet file, for the robots and the settings that are not given here.
    fleet_file: ""
    use_sim_time: false
    max_speed: 0.3
    max_turn_rate: 1.5
    # For braking too.
    max_acceleration: 1.0
    max_turn_acceleration: 3.2
    # An outline in place of robot_radius, such as "[[0.45, 0.3], [-0.45, 0.3], [-0.45, -0.3], [0.45, -0.3]]".
    footprint: ""
    # These five and robot_radius can differ by robot, such as alpha.max_speed: 0.8
    # The gap between two robots. Each may stray from its path by half of it.
    safety_margin: 0.1
    # odom reads <robot>/odom; tf reads <robot>/tf and /tf.
    pose_source: odom
    # With tf. On a shared tree, <robot>/base_link is tried too; {robot} stands for the name.
    base_frame: base_link
    # True for odometry that is in the map's frame but names another.
    odom_in_map_frame: false
    # How old odometry may be when it comes. A robot's clock that is behind counts as a delay.
    max_pose_delay: 0.5
    # How long a localiser's transform may be overdue before its robot is stopped.
    localiser_timeout: 5.0

/**/mapf_planner:
  ros__parameters:
    # A map_server file to load, if nothing else publishes the map.
    map_file: ""
    # Of the disc round base_frame that holds the whole robot.
    robot_radius: 0.22
    # The gap to obstacles. Set it to the robots' tracking error, unless their controllers avoid obstacles.
    obstacle_margin: 0.0
    # 0 is 2 * robot_radius + safety_margin, the least allowed.
    cell_size: 0.0
    allow_unknown: false
    # The lowest map value that is an obstacle. Use 100 for a costmap.
    occupied_threshold: 65

    # The site's rules: two map_server masks, and a file of one-way lanes.
    keepout_file: ""
    speed_file: ""
    lanes_file: ""
    # A pixel's limit is base + multiplier * value: in percent with type 1, in m/s with type 2. Nav2's filter info beats these.
    speed_mask_type: 1
    speed_mask_base: 100.0
    speed_mask_multiplier: -1.0

    # free drives at any heading, with rounded corners; grid keeps to the centres of cells.
    motion: free
    # The grid stage's solver. auto proves an optimum if it can, and otherwise takes the best plan found.
    solver: auto
    time_limit: 1.0
    # 0 is every core.
    threads: 0
    seed: 0
    # True keeps parked robots from stepping aside.
    pin_parked: false

    # True lets a goal wait for a station that is taken or a way that is shut. Sequences and actions always wait.
    queue_goals: false
    # False lets a robot use a station while one that was sent there earlier is still far off.
    keep_order: true
    # How long a robot with nothing more to do keeps a station that another needs.
    make_way_after: 2.0
    # The stay at each stop of a sequence that comes on a topic or by an action.
    dwell: 0.0
    # alpha.priority: 1 lets that robot go before those with the default of 0.
    # Offers Nav2's two actions for each robot, where nav2_msgs is installed.
    actions: true
    # A file in which goals, queues and the pause outlive the node.
    state_file: ""
    # When a robot that was never seen counts as off the floor. With 0 the fleet waits for it.
    absent_after: 0.0

    # How far ahead a robot may drive, as time at max_speed. What it needs to brake is always released.
    release_horizon: 3.0
    # How long a robot may make no progress, or send no pose, before the others go round it.
    stall_timeout: 5.0
    pose_timeout: 2.0
    # How long a stopped robot must be seen standing. It must exceed the round trip plus braking.
    settle_time: 1.0
    # How far a robot may stray before it is stopped. 0 is safety_margin.
    path_tolerance: 0.0

/**/mapf_follower:
  ros__parameters:
    # cmd_vel steers the robots directly; nav2 sends paths to their FollowPath actions.
    backend: cmd_vel
    # True sends TwistStamped. Left as it is here, each robot gets the type that it subscribes to.
    stamped_cmd_vel: false
    control_rate: 20.0
    # A robot whose last pose is older than this is stopped.
    stale_pose_timeout: 0.5
    # With nav2. Empty ids do where the controller server has one plugin of the kind.
    controller_id: ""
    goal_checker_id: ""
    progress_checker_id: ""
