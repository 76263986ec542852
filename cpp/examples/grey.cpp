// What 50% grey under an even light can become under a reddish one, for three bell-shaped sensors.
#include <iostream>
#include <metamerism/metamerism.hpp>

int main() try {
  const Eigen::ArrayXd nm = Eigen::ArrayXd::LinSpaced(61, 400, 700);
  Eigen::MatrixXd first(nm.size(), 3);
  for (int c = 0; c < 3; ++c) first.col(c) = (-((nm - 450 - 75 * c) / 50).square()).exp();
  const Eigen::MatrixXd second = first.array().colwise() * (nm / 550).pow(4);
  const Eigen::VectorXd grey = first.colwise().sum() / 2;

  const metamerism::Mismatch pair(first, second);
  const auto [lower, upper] = pair.body(grey).volume_bounds();
  const metamerism::Body body = pair.body(grey, metamerism::Exact{});
  const Eigen::MatrixXd metamer = body.reflectances({0});

  std::cout << lower << " <= " << body.volume() << " <= " << upper << '\n'
            << "the vertex " << body.mesh().vertices.row(0) << " is " << metamer * second << '\n';
  return lower <= body.volume() && body.volume() <= upper ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
