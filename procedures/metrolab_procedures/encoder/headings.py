"""What labs call the columns and the parts of an encoder's calibration."""

# no message: these words are recognised in files, and never shown.

from metrolab.extend.standards import PolygonStandard
from metrolab.extend.tables import Headed

ENCODER = Headed(
    "enc, zähler, "
    "rotary encoder, angle encoder, encoder under test, under test, dut, uut, drehgeber, geber, winkelgeber, "
    "winkelmessgerät, winkelmesssystem, inkrementalgeber, prüfling, 编码器, 光电编码器, 轴角编码器, 光电轴角编码器, "
    "被校编码器, 被校示值, 被检示值"
)
TABLE = Headed(
    "indexer, rotary table, "
    "index table, indexing table, angle table, turntable, dividing head, reference, ref, "
    "reference angle, reference table, reference value, standard, standard angle, master, rundtisch, drehtisch, "
    "teiltisch, tisch, teilkopf, winkeltisch, referenz, referenzwinkel, bezugswinkel, "
    "normal, 转台, 标准转台, 分度台, 多齿分度台, "
    "分度头, 测角仪, 标准器, 标准角度, 标准角, 标准值, 标准示值",
    is_set=True,
)
FACE = PolygonStandard.face_column
POLYGON_ANGLE = Headed(
    "polygon, polygon angle, spiegelpolygon, polygonwinkel, 棱体, 多面棱体, 棱体角度值, 棱体角度"
)
AUTOCOLLIMATOR = Headed(
    "ac, a c, 光管, 平行光管, "
    "collimator, autocoll, autocollimator x, autocollimator horizontal, ac x, x, horizontal, autokollimator, "
    "autokollimationsfernrohr, akf, akf x, ak, kollimator, 自准直仪, 准直仪, 光电自准直仪, "
    "自准直仪水平, 自准直仪x, 水平"
)
PYRAMID = Headed(
    "pyramidal, pyramidal error, pyramid error, autocollimator y, autocollimator vertical, ac y, y, vertical, "
    "pyramidalfehler, pyramidenfehler, akf y, autokollimator y, vertikal, 塔差, 自准直仪y, 自准直仪垂直, 垂直"
)
TURN = Headed(
    "run, round, cycle, revolution, pass, umlauf, umdrehung, durchgang, durchlauf, lauf, messreihe, 测回, 圈, 周, 圈数",
    groups=True,
)
SERIES = Headed("set, run, turn, serie, reihe, messreihe, umlauf, 系列, 测回, 组, 组号", groups=True)
DIRECTION = Headed(
    "dir, rotation, sense, richtung, drehrichtung, 方向, 转向, 旋转方向, 行程",
    groups=True,
    values={
        "forward": "fwd, forwards, up, cw, clockwise, vorwärts, vor, vorlauf, hin, hinlauf, rechts, rechtslauf, "
        "uhrzeigersinn, 正, 正向, 正转, 正行程, 顺时针",
        "reverse": "rev, backward, backwards, back, down, ccw, counterclockwise, anticlockwise, rückwärts, rück, "
        "rücklauf, zurück, links, linkslauf, gegenuhrzeigersinn, gegen den uhrzeigersinn, 反, 反向, 反转, 反行程, "
        "逆时针",
    },
)
SIDE = Headed(
    "from, approach, approached, "
    "approached from, direction, seite, richtung, anfahrrichtung, 方向, 趋近方向, 回零方向",
    groups=True,
    values={
        "above": "from above, reverse, ccw, counterclockwise, oben, von oben, rückwärts, "
        "上, 上方, 反, 反向, 反转, 逆时针",
        "below": "from below, forward, cw, clockwise, unten, von unten, vorwärts, 下, 下方, 正, 正向, 正转, 顺时针",
    },
)

TITLES = {
    "division": "indication error, accuracy, teilung, teilungsabweichung, teilungsfehler, 分度误差, 分度, 示值误差",
    "permutation": "permutationsverfahren, 排列互比",
    "subdivision": "interpolation, unterteilung, interpolationsfehler, interpolationsabweichung, 细分误差, 细分",
    "repeatability": "wiederholbarkeit, wiederholpräzision, wiederholgenauigkeit, 重复性",
    "reversal": "hysteresis, backlash, umkehrspanne, umkehrfehler, umkehr, hysterese, "
    "换向误差, 换向, 回程误差, 回程, 回差",
    "zero": "nullpunkt, nullpunktfehler, nullpunktabweichung, nulllage, 零位误差, 零位, 回零",
}
