// Prints the models of an SDF world, or what libsdformat finds wrong with it.

#include <iostream>
#include <sdf/sdf.hh>

int main(int, char **arguments) {
  sdf::Root root;
  const auto errors = root.Load(arguments[1]);
  for (const auto &error : errors) std::cerr << error << "\n";
  if (!errors.empty() || root.WorldCount() != 1) return 1;
  const auto *world = root.WorldByIndex(0);
  for (uint64_t i = 0; i < world->ModelCount(); i++) std::cout << world->ModelByIndex(i)->Name() << "\n";
}
