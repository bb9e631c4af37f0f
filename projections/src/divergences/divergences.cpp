// The registry of divergences.
#include "divergences/built_in_divergence.hpp"

namespace permulearn {
namespace {

DivergenceRegistry built_in_divergences() {
  DivergenceRegistry registry("divergence");
  registry.add(detail::euclidean_component());
  registry.add(detail::entropy_component());
  registry.add(detail::kl_component());
  registry.add(detail::binary_entropy_component());
  registry.add(detail::tsallis_component());
  registry.add(detail::log_barrier_component());
  registry.add(detail::hybrid_component());
  registry.add(detail::p_norm_component());
  detail::close_built_ins(registry);
  return registry;
}

}  // namespace

DivergenceRegistry& divergences() {
  static DivergenceRegistry registry = built_in_divergences();
  return registry;
}

detail::InverseGradient detail::inverse_gradient_of(const Divergence& divergence) {
  if (const auto* built_in = dynamic_cast<const HasInverseGradient*>(&divergence)) {
    return built_in->g;
  }
  // Tails are measured from 0: a user's g gives x itself, with no more digits near an end.
  return {InverseGradient::Kind::custom, 0, 0, infinity, infinity, &divergence};
}

}  // namespace permulearn
