"""Every list of words that detection goes by."""

import re

LETTER = r"[^\W\d_]"


def _any_case(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


def _whole(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<!{LETTER})(?:{pattern})(?!{LETTER})")


# People and criteria.
_PERSON = (
    r"e[xk]s?pert\w{0,2}|esperto|especialista|respon(?:dent|den|dante?|dente)|particip(?:ant|ante)"
    r"|parte?cipante|(?:decision|policy)[ _-]?maker|dm|deciso?r|judge|juez|[eé]valua[td](?:e?u|o)r"
    r"|avaliador|rater|reviewer|assessor|stakeholder|member|person[ae]?|pakar|ahli|uzman|teilnehmer"
    r"|user|voter|panell?ist|эксперт|респондент|участник|chuyên gia|전문가"
)
NUMBERED_PERSON = _any_case(
    rf"(?:\b(?:{_PERSON}|respon[dst]\w*|particip\w+|interview\w*)|专家|專家|回答者)"
    r"[ _#:.№-]*(?:\d{1,4}|[A-Z]\b|(?<=: )[^\W\d][\w .'-]{0,40})"
)
_CRITERION = r"[ck]r[iy]t[eéè]r\w{0,4}|критер\w*"
CRITERIA = _any_case(rf"{_CRITERION}|factor|tiêu chí|准则|基準|기준")
BEFORE_A_CODE = re.compile(r"[ckк]|[ck]r[iy]t\w*|крит\w*|fa[ck]tor\w*|wrt|to")
"""After these, a letter or a number alone names a criterion."""
ARTICLE = _any_case(rf"(?:the )?(?:(?:sub-?)?(?:{_CRITERION}) )?(?=.)")
_RESPECT = r"w\.?r\.?t\b\.?|wrt(?=[_.])|with ?(?:respect|regards?) ?to|in terms of"
RESPECT = _any_case(rf"(?<![^\W_])(?:{_RESPECT})[ _.:]*")
"""After these, a criterion is sure to be named."""
UNDER = _any_case(rf"\b(?:{_RESPECT}|(?:under|for) criterion)")
EXAMPLE = _any_case(r"(?:example|sample|exemplo|ejemplo|exemple|beispiel|contoh|пример)s?")

# Numbers that were worked out from others.
_TOTAL = (
    "totals?|tota(?:le|al|ux)|sum|итого?|сумма|jumlah|somat[oó]rio|toplam|tổng|合计|总和|合計|합계"
)
_MEAN = (
    "averages?|avg|mean|geomean|moyenne|média|promedio|mittel\\w*|ortalama|rata[- ]?rata|среднее"
    "|(?:几何)?平均值?|평균"
)
STATISTIC = _any_case(
    rf"(?:(?:group|overall|grand|geo(?:metric)?\.?) ?)?(?:{_TOTAL}|{_MEAN}|median|count"
    r"|st(?:andar)?d\.? ?(?:dev\w*)?|variance):?"
)
"""The name of a row of a survey that is nobody's."""
USUAL_STATISTICS = ["Mean", "Average", "Total"]
EXTREME = _any_case(r"(?:min|max)(?:imum)?:?")
SUMMARY = re.compile(
    rf"\b(?:{_TOTAL}|{_MEAN}|sums|s[uo]mm?[ae]|gm|media|weights?|w|poids|pesos?|gewicht\w*"
    r"|priorit\w+|eigen\w*|rank\w*|rang|product|lambda\w*|λ\w*|n|c\.?[ir]|ri|consistency|σ|bobot"
    r"|a\u011f\u0131rl\u0131k|wagi?|веса?|вектор\w*|权重\w*|重み)\b"
)
"""In the name of a line that follows a matrix, and may be no part of it."""
POOLED = _any_case(
    rf"\b(?:{_MEAN}|gr[ou]+p|gabung|consolid|ag+reg|combin|pooled|geo\w*mean|geometri|media"
    r"|promedi|averag|rata|средн|групп)|平均|综合"
)
WORKING = _any_case(
    rf"\b(?:{_TOTAL}|norm|cop[yi]|step|decimal|consisten|calcul|eigen|weight|priorit)"
)

# The titles of columns, without their spaces and marks. For each role, the surer words come first.
_ITEM = rf"(?:item|option|alt(?:ernative)?|[ck]rit|{_CRITERION}|factor|label|element|attribute)"
ROLES = [
    ("a", re.compile(rf"{_ITEM}?[ai]|{_ITEM}1|(?:row|left|first){_ITEM}?|from|source")),
    ("b", re.compile(rf"{_ITEM}?[bj]|{_ITEM}2|(?:col|column|right|second){_ITEM}?|to|target")),
    ("value", re.compile("value|valeur|wert|valor|nilai|ratio|judge?ment")),
    ("value", re.compile("score|rating|intensity|scale")),
    ("member", re.compile(rf"(?:{_PERSON})(?:id|name|no|number)?")),
    ("weight", re.compile(rf"(?:{_PERSON})weight")),
    ("criterion", re.compile(rf"[ck]riteri(?:on|a|o|um)|critère|{_RESPECT}|under")),
    ("a", re.compile("winner|preferred(?:item|option)|moreimportant")),
    ("b", re.compile("loser|lessimportant")),
    ("value", re.compile("(?:your)?(?:importance|preference|answer|rating|response)|strength")),
    (
        "value",
        re.compile(r"(?:saaty|ahp|scale|importance|intensity|comparison)(?:value|score|scale|\d*)"),
    ),
    ("value", re.compile("howmuch.*")),
    ("member", re.compile("(?:your|full)?name|email(?:address)?|who")),
    ("parent", re.compile("parent")),
    ("some_weight", re.compile("weight")),
    ("set", re.compile("node|matrix|level|cluster|category|context|dimension|section|goal")),
    ("id", re.compile("(?:response)?id")),
]
_PARTS = (
    "l lo low lower lowest pessimistic inferior bawah",
    "m mid middle medium median mode modal likely peak value ratio medio tengah",
    "u h hi up high upper highest optimistic superior atas",
)
PARTS = {word: at for at, words in enumerate(_PARTS) for word in words.split()}
"""The last word in the title of a triple's low (0), middle (1) or high (2)."""
DESCRIBES = re.compile("group|team|class|cohort|type|version|form|block|condition|round|grade")
ABOUT_ANSWERS = _any_case("recipro|invers|confiden|certaint|duration")
AFTER_LABELS = _any_case(f"(?:note|comment|remark)s?|{STATISTIC.pattern}")
ASKS_WHICH = re.compile(
    r"which|prefer|favou?r|better|moreimportant|winner|direction|^side|^choice|chosen|pick|aorb"
    r"|pilihan|lebihpenting|wichtiger|^choix|plusimportant|m[aá]i?simportante|важнее"
)
ASKS_HOW_MUCH = _any_case("how (?:much|strong|many)|strength|intensit|degree")
QUIZ_COLUMNS = (" [Score]", " [Feedback]")
"""Google Forms adds these after each question of a quiz."""
IMPORT_ID = '{"ImportId"'
"""Qualtrics starts each cell of its third header row so."""
QUESTION_CODE = _any_case(r"(?:q|question|pair|comp(?:arison)?)(?![a-z]).*")
VARIABLE_CODE = _any_case(r"(?:[vx]|var|col(?:umn)?)[\W_]*")
DIRECT_VALUES = "directvalues"

# Questions.
VERSUS = _any_case(r"[ _.-](?:vs\.?|versus|v/s)[ _.-]")
SHORT_VERSUS = re.compile(r" v\.? |(?<=[^\W_A-Z])VS(?=[^\W_])|(?<=[^\x00-\u2e7f])vs\.?")
LONE_JOINT = _any_case(r"vs?\.?|versus|or")
ASKS_THAN = _any_case(r" (?:is |are )?(?:(?:more \w+|better) )?than ")
JOINING_WORDS = [
    ASKS_THAN,
    _any_case(
        r",? (?:(?:as|when) )?(?:compared (?:to|with)|relative to|against|over|frente a"
        r"|dibanding(?:kan)?(?: dengan)?|gegenüber|대) "
    ),
    _any_case(r"[ _](?:or|oder|ou|o|atau|lub|veya|или)[ _]"),
    _any_case(r" (?:and|und|et|y|e|dan|и) "),
    _any_case(r"[ _.-](?:to|with|x|×)[ _.-]"),
    _any_case(r" ?[与與和对對対と] ?"),
]
"""These stand in many texts that are no questions, so they count only where their sides recur."""
_WORSE = "less|worse|menos|moins|weniger|meno|kurang|менее"
ASKS_FOR_WORSE = _any_case(rf"^(?!.*\bmore\b).*(?<!at )\b(?:{_WORSE}|least|loser)\b")
LEAD_IN = _any_case(
    r".*\b(?:how (?:much |many times )?(?:more )?(?:\w+ ){0,2}?(?:is|are|do you prefer)"
    r"|which (?:\w+ ){0,3}?(?:is (?:the )?(?:(?:more|less|least) \w+|better|worse|preferred)"
    r"|do you prefer)[:,?]?|(?:please )?compare:?|(?:comparison|importance) (?:between|of)) (?=.)"
)
PREPOSITION = "(?:for|on|under|in|by|given|regarding|based on)"
ASKS_HOW, COMPARED = _any_case("how "), "相比"

# Answers, in lower case. The steps are Saaty's (Saaty, 2008, table 1), the longer phrases first.
_STRONG = r"strong(?:ly|er)?|much|essential(?:ly)?|considerably|f(?:ue|o)rte?(?:ment)?e?|stark"
STEPS: list[tuple[re.Pattern[str], int | None]] = [
    (_whole(rf"very,? very (?:{_STRONG})"), 8),
    (_whole(rf"(?:very|muy|muito|très|sehr|molto)[ _](?:{_STRONG})|much,? much|demonstrated"), 7),
    (_whole(r"extr[eê]m\w*|absolut\w*|mutlak"), 9),
    (_whole(r"strong(?:ly)? plus"), 6),
    (_whole(r"moderate(?:ly)? plus"), 4),
    (_whole(_STRONG), 5),
    (_whole(r"mod[eé]r\w+|mäßig"), 3),
    (_whole(r"slight(?:ly)?|weak(?:ly)?|somewhat|little|bit|légèrement|sedikit"), None),
    (
        _whole(
            r"equal(?:ly)?|same|indifferent|no (?:difference|preference)|neutral|tie|=|[ié]gu?al\w*"
            r"|gleich|ugual\w+|sama|равн\w+|одинаков\w+|同等\w*|同じ\w*|同程度|동등\w*"
        ),
        1,
    ),
]
"""The step of "slightly" depends on the other answers."""
WHOLE_SCALES = [
    dict(zip(phrases.split("|"), (1, 3, 5, 7, 9), strict=True))
    for phrases in (
        "equally|moderately|strongly|very strongly|extremely",
        "equal|moderate|strong|very strong|extreme",
        "equally|moderately|much|very much|absolutely",
        "également|modérément|fortement|très fortement|extrêmement",
        "igual|moderada|fuerte|muy fuerte|extrema",
        "igualmente|moderadamente|fuertemente|muy fuertemente|extremadamente",
        "igualmente|moderadamente|fortemente|muito fortemente|extremamente",
        "igual|moderada|forte|muito forte|extrema",
        "gleich|mäßig|stark|sehr stark|extrem",
    )
]
"""A recipe gets all of a scale, since later answers may use steps that nobody has used yet."""
NO_ANSWER = _whole(
    r"(?:i )?(?:don['’]?t|do not) know|not sure|unsure|no (?:opinion|answer)|skip(?:ped)?|dk"
    r"|not applicable|can(?:not|['’]?t) (?:say|judge|compare)"
)
_SIDES = "first second 1st 2nd former latter left right links rechts gauche droite kiri kanan"
_SIDE_NAMES = f"{_SIDES} izquierda derecha esquerda direita".split()
SIDES = list(zip(_SIDE_NAMES[::2], _SIDE_NAMES[1::2], strict=True))
SIDE_LETTERS = [("a", "b"), ("l", "r")]
SIDE_CODES = [("1", "2"), ("option1", "option2"), (">", "<")]
_THING = "option|item|criteri(?:on|a)|alternative|factor|side|one"
_SIDE_WORDS = "|".join(["firs", *_SIDE_NAMES[::2]]), "|".join(_SIDE_NAMES[1::2])
SIDE_WORDS = [_whole(f"(?:{words})(?:{_THING})?") for words in _SIDE_WORDS]
OPPOSITES = {"more": "less", "better": "worse", "más": "menos", "mais": "menos", "plus": "moins"}
USUAL_SCALE = {"equal": 1, "equally": 1, "less": False, "not": False}
VERY = "very"
LESS = _whole(_WORSE)
MORE = _whole(r"more|better|prefer\w*|más|mais|plus importante?|wichtiger|lebih")
NEGATION = _whole("not|no|never|nicht|pas|não|tidak|не")
THAN = _whole("than|over|to|vs|versus|>|que|als|dari(?:pada)?|чем")
FILLING_NOUN = re.compile(f"time|value|{_THING}")
AFTER_SUBJECT = re.compile(r"\b(?:is|are)\b|\d ?(?:times?|x)\b")
FILLER = _whole(
    rf"{_THING}|is|are|the|i|of|as|times?|x|to|plus|between|and|both|than|over|importan\w+"
    r"|favou?r\w*|intermediate|value|penting|wichtig"
)

# Best-worst sheets. The headings are without their spaces.
_LINK = r"(?:to|over|vs\.?|versus|against|2)"
_BEST = r"(?:best|mostimportant)(?:criteri(?:on|a))?"
_WORST = r"(?:worst|leastimportant)(?:criteri(?:on|a))?"
_OTHERS = r"(?:all|the)*(?:others?|rest)(?:criteria)?"
LIST_HEADINGS = [
    re.compile(rf"{_BEST}{_LINK}?{_OTHERS}|^(?:bo|bto|a_?bj?)$"),
    re.compile(rf"{_OTHERS}{_LINK}?(?:the)?{_WORST}|worst{_LINK}others?|^(?:ow|otw|a_?j?w)$"),
]
ASKS_EXTREME = [_whole("best|most important"), _whole("worst|least important")]

# Lists of wins. The titles are in lower case, with a space between their words.
HINTS_AT_WINS = re.compile(
    "win|won|score|goal|point|pts|runs|vote|result|outcome|cho[is]|prefer|better|count|wteam|ftr"
)
OUTCOME_SIDES = [("winner", "loser"), ("winning", "losing"), ("chosen", "rejected"), ("w", "l")]
COUNT_SIDES = [("wins", "losses"), ("win", "loss"), ("won", "lost")]
_PLACES = "a b 1 2 x y i j home away home visitor white black red blue for against control variant"
CONTEST_SIDES = [
    *OUTCOME_SIDES,
    *COUNT_SIDES,
    *SIDES,
    *zip(_PLACES.split()[::2], _PLACES.split()[1::2], strict=True),
    *((own, "opponent") for own in ("team", "player", "name", "")),
]
NAMES_AN_ITEM = re.compile(rf"(?:{_ITEM}|model|team|player|system|variant|candidate)? ?(?:name)?")
ID = re.compile(r"(?:\w+ )?id")
WINNER = re.compile(
    r"(?:\w+ )?(?:winner|choice|preference)(?: name)?|winning \w+"
    "|won|chosen|preferred|better|vote|result|outcome|ftr"
)
SIDE_WON = re.compile(".+ (?:wins?|won)")
NO_WINNER = re.compile("equal|same|both.*|neither|nopreference|[dtx=]|1[/\u2044]2-1[/\u2044]2")
OWN_RESULTS = [("w", "l"), ("win", "loss"), ("win", "lose"), ("won", "lost")]
CHESS = "1-0", "0-1"
FLAGS = dict.fromkeys(("1", "true", "yes", "y"), True)
FLAGS |= dict.fromkeys(("0", "false", "no", "n"), False)
OUTCOME_CODE = re.compile(r"[^\W\d]{1,3}|true|false|[<=>]|-1|[0-3]|0[.,]5|1/2")
MULTIPLE = re.compile("times|factor")
COUNT = re.compile(r"(?:(?:n|num|number of) )?(?:wins?|won|votes|count|n|times|freq\w*)")
MAY_COUNT = re.compile(r"(?:sample |vote )?weight|both \w+|neither")
COUNT_OF_A_SIDE = re.compile(rf"{COUNT.pattern}|winner(?: model)?|preferred|chosen")
TIES = re.compile(r"(?:(?:is|n|num|winner) )?(?:tie[sd]?|draw[sn]?|equal)(?: count)?")
SCORE = re.compile(r"(?:\w+ )?(?:scores?|goals|points|pts|runs)")
BOOKKEEPING = _whole(
    "round|week|day|month|year|season|game|match\\w*|sets?|id|no|number|index|trial|turn|prompt"
    "|worker|annotator|question$|table|board|court|seed|rank|best of|leg|stage|division|group"
)
AFTER_WINS = re.compile(
    rf"{SUMMARY.pattern}|\b(?:all|wins?|won|loss\w*|lost|rating|{SCORE.pattern})\b"
    rf"|^(?:{AFTER_LABELS.pattern})$"
)
"""In the name of a line that follows a square of wins."""
