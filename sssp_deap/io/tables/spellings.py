"""The usual headers, in English and Chinese.

A header is listed in lower case, with its words run together. In each tuple, a header from an
earlier group is preferred to one from a later group.
"""

ID = (
    "id identifier 識別碼 识别码 代號 代号 代碼 代码 編號 编号",
    "name 名稱 名称 名字 地名",
    "target task request place city site location label station town "
    "目標 目标 地點 地点 城市 點位 点位",
    "code no number key fid 序號 序号",
)
SATELLITE = (
    "satellite satelliteid satellitename sat satid spacecraft 衛星 卫星",
    "satname spacecraftname spacecraftid",
    "norad noradid noradcatid",
)
STATION = "station stationid stationname groundstation groundstationid groundstationname 地面站"
LATITUDE = ("lat lats latitude latitudes lattitude 緯度 纬度 北緯 北纬", "y ycoord ycoordinate")
LONGITUDE = (
    "lon lons long longs lng lngs longitude longitudes longtitude 經度 经度 東經 东经",
    "x xcoord xcoordinate",
)
WKT = ("wkt", "geometry geom thegeom wktgeom geomwkt geometrywkt", "shape coordinates coords")
NORTH_SOUTH = ("ns lathemisphere lathem latdirection latdir latref latns",)
EAST_WEST = (
    "ew lonhemisphere lonhem londirection londir lonref lonew longdirection longdir longew",
)
DURATION = (
    "duration durations dur imagingtime observationtime imagingduration observationduration "
    "時長 时长 持續時間 持续时间 拍攝時間 拍摄时间 取像時間 成像时间 成像時間 "
    "观测时长 觀測時長 拍攝時長 拍摄时长",
    "dwell exposure",
)
WEIGHT = ("weight weights 權重 权重", "priority profit 優先度 优先度 優先級 优先级")
START = "start begin 開始時間 开始时间"
END = "end finish stop 結束時間 结束时间"
RELEASE = (
    "release earliest earlieststart notbefore "
    "釋放時間 释放时间 最早時間 最早时间 開始時間 开始时间",
    "windowstart windowopen startwindow validfrom availablefrom",
    "start begin from open opens",
)
DUE = (
    "due deadline latest latestend latestfinish notafter "
    "截止 截止時間 截止时间 截止日期 期限 最晚時間 最晚时间 結束時間 结束时间",
    "windowend windowclose endwindow validto validuntil availableuntil expiry expires",
    "end finish stop until to close closes",
)
OPEN = f"{RELEASE[1]} winstart winbegin winopen accessstart aos rise"
CLOSE = f"{DUE[1]} winend winclose accessend accessstop los set"
MASK = (
    "minelevation minimumelevation minelev minel elevationmask maskangle elevationangle "
    "minelevationangle minhorizon 最低仰角 最小仰角",
    "mask 仰角",
)
TURN = ("turn turntime turnaround switchtime slewtime setup setuptime",)
ALTITUDE = ("altitude alt elevationm 海拔 高程", "elevation elev")
SENSOR = ("sensor sensortype 感測器 传感器",)
STEREO = ("stereo isstereo stereopair 立體 立体",)
VISITS = ("visits numvisits nvisits numberofvisits visitcount",)
SPACING = ("spacing minspacing minimumspacing leastspacing visitspacing",)

#: Cells that say whether a target is stereo, as people and spreadsheets write them.
YES = "true yes y 1 x ✓ ✔ stereo wahr ja vrai oui verdadero sí si 是 要 立體 立体"
NO = "false no n 0 mono falsch nein faux non falso 否 不要"

#: Words in the header of a column of time zones.
ZONE = "timezone tz zone tzid tzname offset utcoffset 時區 时区"
#: Headers of columns that only count rows, in the reports of other tools.
COUNTERS = "access accessnumber intervalnumber contactnumber windowid startorbit endorbit"
#: First cells of rows that repeat another row, in STK's reports.
STATISTICS = {"min duration", "max duration", "mean duration", "total duration"}
STATISTICS |= {"statistics", "global statistics", "section statistics"}
#: First cells of rows that sum up the others.
TOTALS = STATISTICS | {"total", "totals", "grand total", "sum", "合計", "合计", "總計", "总计"}

#: Headers of columns that describe a place or a row, and ask for nothing.
ORDINARY = frozenset(
    """population pop popmax popmin popest inhabitants households gdp country countrycode nation
    iso iso2 iso3 continent region state province county district postcode zip zipcode address
    note notes comment comments remark remarks description url link website phone email owner
    customer operator status capital iscapital coastal iscoastal landlocked active isactive
    enabled verified approved visible visibility extrude tessellate year founded
    area areakm2 areasqkm shapearea shapeleng shapelength
    人口 國家 国家 省 省份 地址 備註 备注 說明 说明 面積 面积""".split()
)
#: Keys by which GeoJSON, web services and our own files describe a file or a reply.
METADATA = frozenset(
    """type id bbox crs format version schema title generator generated timestamp api source
    copyright license licence attribution count total totalcount totalfeatures numbermatched
    numberreturned links next previous page pagesize perpage limit offset success ok message code
    geometryname xycoordinateresolution stacversion stacextensions""".split()
)
#: Words that tell which of a place's coordinates an unread column may hold.
AXIS_HINTS = {
    "lat": "lat lats latitude northing 緯度 纬度",
    "lon": "lon lons long lng longitude easting 經度 经度",
    "altitude_m": "altitude alt elevation elev height",
}
#: A column that has one of these words and is not read may hold what the user meant.
HINTS = {
    "a time": "time date datetime timestamp start begin end finish stop due deadline release "
    "earliest latest until expiry expires window utc 時間 时间 日期",
    "a weight": "weight weights priority prio profit value reward revenue score importance "
    "benefit utility 權重 权重 優先 优先 收益",
    "a duration": "duration dur dwell exposure seconds secs minutes 時長 时长",
    "a sensor": "sensor sensors instrument payload",
    "a mask": "mask horizon cutoff elevation elev 仰角",
    "a coordinate": " ".join([*AXIS_HINTS.values(), "coordinates coords wkt hemisphere"]),
}
#: Words that suggest a request for more than one image. `*` stands for the rest of a word.
STEREO_HINTS = "*stereo* stéréo* estéreo* 3d pair pairs 立體 立体 ステレオ"
REVISIT_HINTS = (
    "visit visits *revisit* nvisit* numvisit* repeat* repetition* recurr* reimag* frequency freq "
    "cadence monitoring wiederhol* 重訪 重访 重複 重复 回訪 回访 頻率 频率 頻次 频次"
)
COUNT_HINTS = "looks images acquisitions captures collects observations shots times 次數 次数"
#: A length of time under one of these is an image's, and no spacing.
IMAGING_HINTS = "look dwell exposure imaging duration 拍攝 拍摄 時長 时长"
SPACING_HINTS = (
    "spacing gap interval separation period periodicity every between 間隔 间隔 週期 周期"
)
AREA_HINTS = "polygon footprint bbox bounds boundary extent radius buffer 半徑 半径 多邊形 多边形"
