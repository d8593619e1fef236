"""A person as the instrument: the operator turns, reads and types."""

from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from metrolab.extend import (
    AreaMeter,
    Autocollimator,
    Camera,
    Conditions,
    Driver,
    EncoderReadout,
    Environment,
    Identity,
    Message,
    Model,
    Opener,
    OpticalCmm,
    Position,
    Profilometer,
    Prompt,
    RotaryTable,
    Station,
    Tilt,
)
from metrolab.extend.drivers import FeatureCentre, FeatureFault, Pattern, SavedMap
from metrolab.extend.fields import PositiveArcsec, Whole, unit_like
from metrolab.extend.geometry import wrap_deg
from metrolab.extend.messages import lower_first, named
from metrolab.extend.quantities import dms, parse_quantity
from metrolab_drivers.saved_files import EXPOSURE_SET_ELSEWHERE, chosen_file
from metrolab_drivers.saved_maps import MapOptions, MapReader

if TYPE_CHECKING:
    from metrolab.extend.pictures import Pixels

# A reading this far from where the table was sent is questioned.
_ODD_DEG = 0.25
_IS_IT_SOUND = {
    "dot": Message("manual.is_dot_sound", "Is the dot there, and sound?"),
    "square": Message("manual.is_square_sound", "Is the square there, and sound?"),
    "corner": Message("manual.is_corner_sound", "Is the corner there, and sound?"),
}


class _ByHand:
    identity = Identity("by hand", by_hand=True)  # no message

    def __init__(self, options: Model, station: Station) -> None:
        self._station = station

    def _read(self, quantity: str, text: str, unit: str, between: tuple[float, float]) -> float:
        prompt = Prompt("read", text, about={"role": self._station.role, "quantity": quantity})
        return self._station.dialogue.quantity(prompt, unit, between)


class TableOptions(Model):
    scale: bool = True
    endless: bool = True


class HandTable(_ByHand):
    def __init__(self, options: TableOptions, station: Station) -> None:
        super().__init__(options, station)
        self.endless = options.endless
        self.has_scale = options.scale
        self._name = lower_first(named("role", station.role))
        self._at = 0.0
        # Until the first move asked for, the operator may have turned it anywhere.
        self._moved = False

    def move_to(self, position_deg: float) -> None:
        turn = position_deg - self._at
        angle = dms(abs(turn), 1)
        if turn > 0:
            request = Message(
                "manual.turn_forward", "Turn the {table} forward by {angle}", table=self._name, angle=angle
            )
        else:
            request = Message(
                "manual.turn_back", "Turn the {table} back by {angle}", table=self._name, angle=angle
            )
        if self.has_scale:
            text = Message(
                "manual.turn_to_scale",
                "{request}, to {position} on its scale. Do not overshoot.",
                request=request,
                position=dms(round(position_deg, 7) % 360, 1),
            )
        else:
            text = Message("manual.turn_without_scale", "{request}. Do not overshoot.", request=request)
        about = {"role": self._station.role, "by_deg": turn}
        self._station.dialogue.confirm(Prompt("turn", text, about=about))
        self._at, self._moved = position_deg, True

    def position_deg(self) -> float:
        if not self.has_scale:
            return self._at
        text = Message(
            "manual.type_table_angle",
            "Type the {table}'s reading, as 15 39 7.8 or in decimal degrees.",
            table=self._name,
        )
        shown = self._read("angle", text, "deg", (-720, 720))
        # Its scale wraps; positions do not.
        position = self._at + wrap_deg(shown - self._at)
        if self._moved and abs(position - self._at) > _ODD_DEG:
            doubt = Message(
                "manual.odd_table_angle",
                "That is {shown}, but the {table} should be near {expected}.",
                shown=dms(shown, 1),
                table=self._name,
                expected=dms(self._at % 360),
            )
            if not self._station.dialogue.keep(doubt):
                self._station.dialogue.typed.pop()
                return self.position_deg()
        if not self._moved:
            self._at = position
        return position

    def stop(self) -> None:
        """A hand stops by itself."""


class EyepieceOptions(Model):
    axes: Annotated[Whole, Field(ge=1, le=2)] = 1
    range: PositiveArcsec | None = None


class Eyepiece(_ByHand):
    def __init__(self, options: EyepieceOptions, station: Station) -> None:
        super().__init__(options, station)
        self.range_arcsec = options.range
        self._axes = options.axes

    def tilt(self) -> Tilt:
        reach = self.range_arcsec or 7200.0
        along = self._read(
            "along",
            Message("manual.type_tilt", "Type the autocollimator's reading."),
            "arcsec",
            (-reach, reach),
        )
        if self._axes == 1:
            return Tilt(along)
        text = Message("manual.type_cross_tilt", "Type the autocollimator's reading on its other axis.")
        return Tilt(along, self._read("across", text, "arcsec", (-reach, reach)))


class ReadDisplay(_ByHand):
    step_arcsec = None

    def angle_deg(self) -> float:
        text = Message(
            "manual.type_encoder_angle", "Type the encoder's reading, as 15 39 7.8 or in decimal degrees."
        )
        return self._read("angle", text, "deg", (-36000, 36000))


class ThermometerOptions(Model):
    humidity: bool = True


class ReadThermometer(_ByHand):
    def __init__(self, options: ThermometerOptions, station: Station) -> None:
        super().__init__(options, station)
        self._humidity = options.humidity

    def conditions(self) -> Conditions:
        while True:
            temperature = self._read(
                "temperature",
                Message("manual.type_temperature", "Type the room's temperature."),
                "degC",
                (0, 50),
            )
            if abs(temperature - 20) <= 5 or self._station.dialogue.keep(
                Message(
                    "manual.odd_temperature", "{temperature:g} °C is far from 20 °C.", temperature=temperature
                )
            ):
                break
        if not self._humidity:
            return Conditions(temperature)
        return Conditions(
            temperature,
            self._read(
                "humidity", Message("manual.type_humidity", "Type the relative humidity."), "%", (0, 100)
            ),
        )


class PlanimeterOptions(Model):
    # The unit of its display.
    unit: Annotated[str, unit_like("mm2")] = "cm2"


class ReadPlanimeter(_ByHand):
    sends_itself = True

    def __init__(self, options: PlanimeterOptions, station: Station) -> None:
        super().__init__(options, station)
        self._unit = options.unit

    def area_mm2(self) -> float:
        shown = self._read(
            "area", Message("manual.type_area", "Type the planimeter's reading."), self._unit, (-1e9, 1e9)
        )
        return parse_quantity(f"{shown:.15e}", "mm2", implied=self._unit)


class HandCmm(_ByHand):
    """A measuring microscope, or a CMM with its own software. The run says which feature is next."""

    def position(self) -> Position:
        x, y = (
            self._read(
                axis, Message("manual.type_centre", "Type its centre's {axis}.", axis=axis), "mm", (-1e4, 1e4)
            )
            for axis in "xy"
        )
        return Position(x, y)

    def measure(self, pattern: Pattern, at: Position) -> FeatureCentre:
        prompt = Prompt("sound", _IS_IT_SOUND[pattern.feature], default="yes")
        if not self._station.dialogue.yes_or_no(prompt):
            raise FeatureFault(
                Message("manual.missing_or_damaged", "missing or damaged, as the operator found"),
                not_found=True,
            )
        return FeatureCentre(self.position())

    find = measure

    def move_to(self, position: Position) -> None:
        """The operator drives."""

    def release(self) -> None:
        """The operator has it already."""

    def stop(self) -> None:
        """A hand stops by itself."""


class ChosenPictures(_ByHand):
    live = False
    exposure = EXPOSURE_SET_ELSEWHERE

    def __init__(self, options: Model, station: Station) -> None:
        from metrolab_drivers.frames import SeenFrames

        super().__init__(options, station)
        self._seen = SeenFrames()

    def frame(self) -> "Pixels":
        return chosen_file(
            self._station, Message("manual.take_picture", "Take a new picture"), self._seen.read_new
        )[1]


class ChosenMaps(_ByHand):
    def __init__(self, options: MapOptions, station: Station) -> None:
        super().__init__(options, station)
        self._reader = MapReader(options)

    def height_map(self) -> SavedMap:
        return chosen_file(
            self._station, Message("manual.measure_map", "Measure and save the map"), self._reader
        )[1]


DRIVER = Driver(
    {
        RotaryTable: Opener(TableOptions, HandTable),
        Autocollimator: Opener(EyepieceOptions, Eyepiece),
        EncoderReadout: Opener(Model, ReadDisplay),
        Camera: Opener(Model, ChosenPictures),
        Profilometer: Opener(MapOptions, ChosenMaps),
        AreaMeter: Opener(PlanimeterOptions, ReadPlanimeter),
        OpticalCmm: Opener(Model, HandCmm),
        Environment: Opener(ThermometerOptions, ReadThermometer),
    },
    needs_address=False,
    needs_person=True,
)
