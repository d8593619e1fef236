"""What the words in a lab's sheet mean, whatever the method: in English, German and Chinese.

Case, spaces, hyphens and points do not count. A method's own names for its columns come before these.
"""

# no message: these words are looked for in files.

MEASURED = """
measured, meas, as read, raw, rohwert, actual, act, observed, found, indicated, gemessen, gemessene, gemessener,
ist, istwert, istmaß, messwert, meßwert, messwerte, 实测, 实际, 测得, 测量值, 测量结果
"""

NOMINAL = """
true, nominal, nom, target, theoretical, theo, design, drawing, cad, ideal, expected, certified, certificate, set point,
setpoint, commanded, true value, reference value, standard value, soll, nenn, nennmaß, vorgabe, zeichnung,
zertifikat, zertifiziert, kalibrierschein, referenzwert, bezugswert, richtiger wert, 标称, 名义, 理论, 设计, 目标,
标准值, 参考值, 证书, 真值, 设定
"""

MEAN = "mean, means, average, avg, ave, av, median, xbar, x̄, mittel, mittelwert, mw, durchschnitt, 平均, 均值, 中位数"

# Whatever else is worked out from readings, or is a limit for them.
DERIVED = """
peak to peak, dew point, dewpt, taupunkt, 露点,
error, errors, err, deviation, deviations, deviat, dev, difference, diff, delta, residual, offset, correction,
corrected, tol, tolerance, outtol, limit, limits, mpe, max, maximum, min, minimum, largest, smallest, highest,
lowest, range, span of, spread, p v, peak to valley, sum, total, count, sd, std, stdev, stddev, standard deviation,
sigma, variance, rsd, repeatability, uncertainty, hysteresis, summary, statistics, alarm, dx, dy, dz, δ, σ, ∑, u,
s, e, fehler, abweichung, abw, differenz, korrektur, korrektion, korrigiert, toleranz, grenze, grenzwert,
größtwert, kleinstwert, maximal, minimal, spanne, spannweite, summe, gesamt, anzahl, stabw, standardabweichung,
streuung, varianz, wiederholbarkeit, wiederholpräzision, unsicherheit, umkehrspanne, auswertung, 误差, 偏差, 差值,
之差, 差, 残差, 修正, 公差, 允差, 限值, 上限, 下限, 最大, 最小, 最高, 最低, 极差, 峰峰, 峰谷, 合计, 总和, 总计,
求和, 标准差, 方差, 重复性, 不确定度
"""

INDEX = """
no, nr, n°, num, number, #, index, idx, seq, point, pt, item, step, id, name, feature, element, label, pos,
position, measurement, repeat, run, trial, sample, messung, messreihe, wiederholung, durchgang, lauf, lfd, nummer,
punkt, messpunkt, prüfpunkt, schritt, bezeichnung, merkmal, 序号, 编号, 号, 点号, 点, 测量点, 校准点, 受检点,
检定点, 次数, 次序, 名称, 位置, 项目
"""

REMARK = """
note, notes, remark, remarks, comment, comments, status, verdict, judgement, pass fail, ok, valid, event, button,
operator, technician, checked, checker, approved, signature, signed, serial, date, time, temperature, temp,
humidity, room, conclusion, page, end, bemerkung, bemerkungen, anmerkung, kommentar, hinweis, bewertung, prüfer,
bearbeiter, geprüft, freigegeben, unterschrift, datum, uhrzeit, temperatur, raumtemperatur, feuchte, luftfeuchte,
seite, 备注, 注, 说明, 状态, 结论, 判定, 校准员, 核验员, 检定员, 审核, 操作员, 记录人, 签名, 日期, 时间, 温度,
湿度, 室温
"""

# Quantities that instruments export beside those that a method wants.
OTHER = "z, form, roundness, circularity, rundheit, 圆度"

UNIT = "unit, units, einheit, 单位"

# Words that add nothing to the name of a column.
PLAIN = """
setting,
reading, readings, read, value, values, val, display, displayed, indication, readout, rdg, from nominal, vom soll,
vom sollwert, vom nennwert, vom nennwinkel, data, result, results, measurements, coordinate, coordinates, coord,
axis, centre, center, angle, angular, direction, pass, channel, ch, sensor, of, the, in, at, on, by, from, st, nd,
rd, th, a, b, c, i, n, ai, bi, ci, anzeige, anzeigewert, ablesung, abgelesen, wert, werte, ergebnis, koordinate,
koordinaten, achse, mitte, mittelpunkt, winkel, richtung, kanal, der, des, die, am, im, bei, von, 示值, 读数, 显示,
值, 数据, 结果, 原始, 测量, 坐标, 轴, 向, 方向, 中心, 圆心, 角度, 角, 第, 次, 组, 重复, 通道, 的, 时, 被校, 被检,
被测
"""

ORDINALS = (
    "first, erste, erster, 一",
    "second, zweite, zweiter, ii, 二",
    "third, dritte, dritter, iii, 三",
    "fourth, vierte, vierter, iv, 四",
    "fifth, fünfte, fünfter, 五",
    "六",
    "七",
    "八",
    "九",
    "十",
)

# What marks a reading as not to be used.
VOID = """
example, beispiel, 示例, 样例,
void, voided, invalid, rejected, reject, discarded, discard, deleted, excluded, exclude, ignore, ignored, not used,
do not use, not valid, cancelled, superseded, ungültig, verworfen, gestrichen, nicht verwenden, nicht verwendet,
nicht werten, nicht gewertet, fehlmessung, 作废, 无效, 剔除, 舍去, 舍弃, 弃用, 删除, 不计, 不用, 不采用
"""

# What casts doubt on a reading in a note, without saying which reading counts.
DOUBTFUL = """
outlier, suspect, doubtful, wrong, bad, bumped, slipped, dirty, dust, again, redo, redone, repeated, remeasured,
remeasure, retake, retaken, warm up, test run, ausreißer, fraglich, falsch, staub, verschmutzt, abgerutscht,
wiederholt, nachgemessen, nachmessung, probemessung, 异常, 可疑, 粗大, 重测, 复测, 补测, 试测, 预热, 灰尘, 有误
"""

# Labels of a row that is a reading like the numbered ones.
START_OR_END = """
start, origin, zero, end, closure, closing, close, return, back, anfang, ende, null, nullpunkt, schluss, rückkehr,
ringschluss, 起点, 起始, 原点, 零位, 零点, 回零, 闭合, 封闭, 归零, 终点
"""

# What an instrument or a spreadsheet writes where it has no value.
NO_VALUE = "nan, inf, n a, na, null, none, err, error, overflow, over, ol, fail, failed, fehler, 错误, 溢出"

# Remarks that cast no doubt on a reading.
HARMLESS = """
ok, good, pass, passed, fail, valid, yes, y, true, max, min, i o, n i o, gut, gültig, ja, bestanden, 合格, 不合格, 正常,
有效, 是, 符合, 最大值, 最小值
"""

# Headings of a column that says whether a reading counts, and its answers.
VALID = "valid, use, used, include, included, gültig, verwenden, verwendet, gewertet, 有效, 采用"
YES, NO = "yes, y, true, 1, ja, j, wahr, 是", "no, n, false, 0, nein, falsch, 否"

# A note with one of these is about the form, as in "Not valid without a signature".
BOILERPLATE = "without, signature, seal, stamp, ohne, unterschrift, stempel, 签字, 签名, 盖章, 涂改"

CORRECTION = "correction, corr, korrektur, korrektion, korrekturwert, 修正"
