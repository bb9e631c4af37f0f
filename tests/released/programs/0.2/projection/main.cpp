#include <iostream>
#include <permulearn/projections/project.hpp>

int main() {
  const Eigen::Vector4d scores(0.9, 0.2, 0.6, 1.8);
  const permulearn::Spec top_two = permulearn::spec("top_k", {{"k", 2}});
  std::cout << permulearn::project(scores, top_two, "euclidean").transpose() << '\n';
}
