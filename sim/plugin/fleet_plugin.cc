// Gives a Gazebo Classic fleet cmd_vel, odom and /clock, through mapf_sim_node.
//
// The node does the ROS side, so this Gazebo works beside any ROS 2 distribution
// and middleware. They take turns on a Unix socket, one JSON line from here:
//   {"time": ns, "robots": [{"name", "x", "y", "yaw", "speed", "turn_rate"}], "contacts": [[model, model]]}
// and one line back: the seconds to simulate, then each robot's speed and turn rate.

#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <csignal>
#include <gazebo/common/common.hh>
#include <gazebo/physics/physics.hh>
#include <iomanip>
#include <map>
#include <set>
#include <sstream>
#include <string>
#include <vector>

namespace mapf {

class FleetPlugin : public gazebo::WorldPlugin {
 public:
  void Load(gazebo::physics::WorldPtr world, sdf::ElementPtr settings) override {
    world_ = world;
    path_ = settings->Get<std::string>("socket");
    usual_wheels_ = ReadWheels(settings);
    for (auto own = settings->GetElementImpl("robot"); own; own = own->GetNextElement("robot")) {
      own_wheels_[own->Get<std::string>("model_name")] = ReadWheels(own);
    }
    world_->Physics()->GetContactManager()->SetNeverDropContacts(true);
    update_ = gazebo::event::Events::ConnectWorldUpdateBegin([this](const gazebo::common::UpdateInfo &) { Update(); });
  }

 private:
  struct Wheels {
    double half_track, radius, torque;
  };

  struct Robot {
    gazebo::physics::ModelPtr model;
    gazebo::physics::JointPtr left, right;
    Wheels wheels;
  };

  static Wheels ReadWheels(const sdf::ElementPtr &from) {
    return {from->Get<double>("wheel_separation") / 2, from->Get<double>("wheel_radius"), from->Get<double>("wheel_torque")};
  }

  void Update() {
    if (ended_) return;
    NoteContacts();
    if (--steps_left_ > 0) return;
    if (!((socket_ >= 0 || Connect()) && Report() && Obey())) {
      // Without the node nothing would stop the robots.
      ended_ = true;
      world_->SetPaused(true);
      kill(getpid(), SIGINT);
    }
  }

  bool Connect() {
    for (const auto &model : world_->Models()) {
      const auto own = own_wheels_.find(model->GetName());
      Robot robot{model, model->GetJoint("left_wheel_joint"), model->GetJoint("right_wheel_joint"),
                  own == own_wheels_.end() ? usual_wheels_ : own->second};
      if (robot.left && robot.right) robots_.push_back(robot);
    }
    sockaddr_un address{AF_UNIX, {}};
    path_.copy(address.sun_path, sizeof address.sun_path - 1);
    socket_ = socket(AF_UNIX, SOCK_STREAM, 0);
    for (int attempt = 0; attempt < 300; attempt++) {
      if (connect(socket_, reinterpret_cast<sockaddr *>(&address), sizeof address) == 0) return true;
      usleep(100'000);
    }
    gzerr << "nothing listens on " << path_ << ": start mapf_sim_node with gazebo_socket set to it\n";
    return false;
  }

  void NoteContacts() {
    const auto *manager = world_->Physics()->GetContactManager();
    for (unsigned i = 0; i < manager->GetContactCount(); i++) {
      const auto *contact = manager->GetContact(i);
      const auto a = contact->collision1->GetModel()->GetName(), b = contact->collision2->GetModel()->GetName();
      if (a != kGround && b != kGround) contacts_.insert({a, b});
    }
  }

  bool Report() {
    std::ostringstream line;
    line.imbue(std::locale::classic());
    line.precision(12);
    const auto now = world_->SimTime();
    line << "{\"time\":" << now.sec * 1'000'000'000LL + now.nsec << ",\"robots\":[";
    for (const auto &robot : robots_) {
      const auto pose = robot.model->WorldPose();
      line << (&robot == &robots_[0] ? "" : ",") << "{\"name\":" << std::quoted(robot.model->GetName())
           << ",\"x\":" << pose.Pos().X() << ",\"y\":" << pose.Pos().Y() << ",\"yaw\":" << pose.Rot().Yaw()
           << ",\"speed\":" << robot.model->RelativeLinearVel().X()
           << ",\"turn_rate\":" << robot.model->WorldAngularVel().Z() << "}";
    }
    line << "],\"contacts\":[";
    for (const auto &pair : contacts_) {
      line << (&pair == &*contacts_.begin() ? "[" : ",[") << std::quoted(pair.first) << "," << std::quoted(pair.second) << "]";
    }
    line << "]}\n";
    contacts_.clear();
    for (std::string rest = line.str(); !rest.empty();) {
      const auto sent = send(socket_, rest.data(), rest.size(), MSG_NOSIGNAL);
      if (sent < 0) return false;
      rest.erase(0, sent);
    }
    return true;
  }

  bool Obey() {
    std::string text;
    while (text.empty() || text.back() != '\n') {
      char buffer[4096];
      const auto count = read(socket_, buffer, sizeof buffer);
      if (count <= 0) return false;
      text.append(buffer, count);
    }
    std::istringstream line(text);
    line.imbue(std::locale::classic());
    double seconds = 0, speed = 0, turn_rate = 0;
    line >> seconds;
    steps_left_ = std::lround(seconds / world_->Physics()->GetMaxStepSize());
    for (const auto &robot : robots_) {
      if (!(line >> speed >> turn_rate)) return false;
      Turn(robot.left, robot.wheels, speed - turn_rate * robot.wheels.half_track);
      Turn(robot.right, robot.wheels, speed + turn_rate * robot.wheels.half_track);
    }
    return true;
  }

  static void Turn(const gazebo::physics::JointPtr &wheel, const Wheels &wheels, double rim_speed) {
    wheel->SetParam("fmax", 0, wheels.torque);
    wheel->SetParam("vel", 0, rim_speed / wheels.radius);
  }

  static constexpr const char *kGround = "mapf-ground";

  gazebo::physics::WorldPtr world_;
  gazebo::event::ConnectionPtr update_;
  std::vector<Robot> robots_;
  std::set<std::pair<std::string, std::string>> contacts_;
  std::string path_;
  Wheels usual_wheels_{};
  std::map<std::string, Wheels> own_wheels_;
  int socket_ = -1;
  long steps_left_ = 0;
  bool ended_ = false;
};

GZ_REGISTER_WORLD_PLUGIN(FleetPlugin)

}  // namespace mapf
