import pytest

from metrolab.extend.motion import OneSidedApproach


class Slide:
    """The carriage lags behind its screw by half the backlash."""

    def __init__(self, at=0.0, backlash=0.02):
        self.screw = self.carriage = at
        self.play, self.moves = backlash / 2, []

    def move_to(self, position):
        self.moves.append(position)
        self.screw = position
        self.carriage = min(max(self.carriage, position - self.play), position + self.play)

    def approach(self, **options):
        axis = OneSidedApproach(self.move_to, lambda: self.screw, 0.5, **options)
        axis.start_here()
        return axis


@pytest.mark.parametrize("side", [1, -1])
def test_backlash_is_the_same_at_every_target_of_a_linear_axis(side):
    slide = Slide(at=100)
    axis = slide.approach()
    for target in (0, 400, 10, 10.001, 9.999, -400, 0):
        axis.go(target, side)
        assert slide.carriage == pytest.approx(100 + target - side * 0.01, abs=1e-9)


def test_it_backs_off_only_when_the_backlash_is_not_taken_up():
    slide = Slide()
    axis = slide.approach()
    for target, side in ((0.1, 1), (0.2, 1), (0.2, 1), (5, 1), (2, -1), (2, 1)):
        axis.go(target, side)
    axis.disturbed()
    axis.go(2)
    assert slide.moves == pytest.approx([-0.4, 0.1, 0.2, 5, 2, 1.5, 2, 1.5, 2])


def test_an_endless_axis_takes_the_shorter_way_and_half_a_turn_forward():
    table = Slide()
    axis = table.approach(period=360)
    for target in (180, 0, 350):
        axis.go(target)
    assert table.moves == [180, 360, 349.5, 350]


def test_the_memo_tells_where_the_axis_may_be_if_a_move_breaks_off():
    slide, memos = Slide(at=7), []
    axis = slide.approach(memo=memos.append)
    axis.go(3)
    assert memos == [[7, 0, 0], [7, 0, 3], [7, 3, 3]]


def test_shifting_the_start_moves_the_targets_and_not_the_axis():
    slide = Slide(at=7)
    axis = slide.approach()
    axis.stands_at(2)
    axis.shift_start(1)
    assert (axis.start, slide.moves) == (6, [])
    axis.go(4)
    assert slide.moves == [10]
