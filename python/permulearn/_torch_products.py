"""The products of jacobian.cpp in PyTorch's operators, which compile, batch and differentiate."""

from typing import NamedTuple

import torch
from torch import Tensor

# Only a Euclidean Jacobian is constant between kinks, so that its products are linear in v alone.
NO_SECOND_DERIVATIVE = "only the Euclidean divergence has second derivatives"


class TensorJacobian(NamedTuple):
    """Each part has the shape of z."""

    block_of_item: Tensor
    block_of_rank: Tensor
    shares: Tensor
    gains: Tensor

    def point_product(self, v: Tensor) -> Tensor:
        means = _block_sums(self.block_of_item, _scaled(self.shares, v)).gather(
            -1, self.block_of_item
        )
        return _scaled(self.gains, v - torch.where(self.shares.signbit(), -means, means))

    def weight_product(self, v: Tensor) -> Tensor:
        return _block_sums(self.block_of_item, _scaled(self.shares, v)).gather(
            -1, self.block_of_rank
        )


def unpack(
    shape: torch.Size, strength: float, blocks: Tensor, slopes: Tensor | None = None
) -> TensorJacobian:
    """From the arrays of a Jacobian in z / strength, that in z."""
    of_item, of_rank, unmasked = blocks.split([shape.numel(), shape.numel(), shape[:-1].numel()])
    of_item, of_rank = of_item.view(shape).long(), of_rank.view(shape).long()
    if slopes is not None:
        return TensorJacobian(of_item, of_rank, slopes[0].clone(), slopes[1] / strength)
    sizes = _block_sums(of_item, torch.ones(shape, dtype=torch.double)).gather(-1, of_item)
    moves = (sizes > 1) & (of_item < unmasked.view(*shape[:-1], 1))
    return TensorJacobian(
        of_item, of_rank, (of_item < shape[-1]) / sizes, moves.double() / strength
    )


def _block_sums(blocks: Tensor, values: Tensor) -> Tensor:
    """There is one more than there are items, for those in no block."""
    return values.new_zeros((*values.shape[:-1], values.shape[-1] + 1)).scatter_add(
        -1, blocks, values
    )


def _scaled(factors: Tensor, values: Tensor) -> Tensor:
    """A factor of 0 also silences an infinite or NaN value."""
    return factors * torch.where(factors == 0, 0, values)


def gradients(
    jacobian: TensorJacobian, v: Tensor, is_sort: bool, needed: tuple[bool, ...]
) -> tuple[Tensor | None, Tensor | None]:
    """Those of z and of the weights, where they are needed."""
    if is_sort:
        return jacobian.weight_product(v), None
    return (
        jacobian.point_product(v) if needed[0] else None,
        jacobian.weight_product(v).reshape(-1, v.shape[-1]).sum(0) if needed[1] else None,
    )
