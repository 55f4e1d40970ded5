"""The words that cells may hold, in English, Russian, Ukrainian and German."""

from testdata.exchange.reading.base.words import Words

RUNOUT_WORDS = (
    "runout|runouts|ran out|RO|censored|right censored|suspended|suspension|survived|survivor"
    "|unbroken|not broken|intact|no failure|not failed|did not fail|DNF|unfailed|no fracture"
    "|not fractured|no break"
    "|не разрушился|не разрушен|не разрушено|не разр|неразрушенный|без разрушения|нет разрушения"
    "|не сломался|выдержал|выстоял|снят|снят без разрушения|база|прошёл базу"
    "|не зруйнувався|не зруйнований|не зруйновано|без руйнування|не зламався|витримав|знятий"
    "|знято|пройшов базу"
    "|DL|Durchläufer|Durchlauf|durchgelaufen|kein Bruch|ohne Bruch|nicht gebrochen|ungebrochen"
)
FRACTURE_WORDS = (
    "fracture|fractured|failure|failed|fail|broken|broke|break|rupture|ruptured|cracked"
    "|разрушился|разрушен|разрушено|разрушение|разр|сломался|излом|поломка"
    "|зруйнувався|зруйнований|зруйновано|руйнування|зламався|злам"
    "|Bruch|gebrochen|Ausfall|ausgefallen|Versagen"
)
INVALID_WORDS = (
    "invalid|void|not valid|брак|недействителен|недействительно|недействительный|не засчитан"
    "|незачёт|аннулирован|недійсний|недійсне|не зараховано|ungültig|nicht gültig|Fehlversuch"
)
VOIDING_WORDS = f"{INVALID_WORDS}|discarded|disregard|не учитывать|исключить|nicht werten|verworfen"
AXIAL_WORDS = (
    "axial|longitudinal|σz|σx|σax|σl|осевое|осевые|осевых|продольное|продольные|осьове|осьові"
    "|längs|axiale|Längseigenspannung|Längseigenspannungen|Axialspannung|Längsspannung"
)
HOOP_WORDS = (
    "hoop|circumferential|tangential|transverse|σθ|σφ|σt|σhoop|окружное|окружные|окружных"
    "|тангенциальное|тангенциальные|кольцевые|поперечное|поперечные|колове|колові|тангенціальні"
    "|quer|Umfang|tangentiale|Umfangsrichtung|Umfangsspannung|Umfangseigenspannung"
    "|Tangentialspannung|Quereigenspannung|Quereigenspannungen"
)
SHEAR_WORDS = (
    "shear|torsional|torsion|касат|касательное|касательные|касательных|дотичних|дотичне|Schub"
)
COMPONENTS = Words({"axial": AXIAL_WORDS, "hoop": HOOP_WORDS})
ROOM_TEMPERATURE = Words(
    {True: "RT|room|ambient|room temperature|комнатная|комн|кімнатна|Raumtemperatur"}
)
NO_TREATMENT = Words(
    {
        True: "as-machined|machined|machine|as-built|as-received|EDM|turned|"
        "none|no|untreated|no treatment|unpeened|нет|без обработки|без упрочнения"
        "|неупрочнённый|неупрочнённые|немає|без зміцнення|без обробки|keine|ohne|unbehandelt"
    }
)
OUTCOMES = Words(
    {
        # The further words are for cells only. As headers they would mean something else.
        "fracture": f"{FRACTURE_WORDS}|crack|fatigue failure|fatigue fracture|specimen failed"
        "|specimen break|specimen broken"
        "|трещина|разрушенный|разрушилась|разрушена|образец разрушился|образец разрушен|сломан"
        "|отказ|тріщина|Riss|Anriss|gerissen|angerissen|Dauerbruch|Schwingbruch|Ermüdungsbruch"
        "|Probenbruch|versagt",
        "runout": f"{RUNOUT_WORDS}|survival|no crack|not cracked|uncracked|non-failure"
        "|discontinued|discontinued without failure|stopped without failure"
        "|cycle limit|cycle limit reached|Grenzlastspielzahl erreicht"
        "|did not break|без трещин|без трещины|цел|целый|не разрушилась|не разрушена|не сломан"
        "|отстоял|простоял|выдержал базу|отстоял базу|Durchl|Nichtbruch|kein Riss|ohne Riss"
        "|kein Anriss|ohne Anriss|rissfrei|kein Ausfall|kein Versagen|überlebt",
        "invalid": INVALID_WORDS,
    }
)
FLAGS = Words(
    {
        True: "1|yes|y|x|+|✓|да|истина|так|істина|ja|j|wahr",
        False: "0|no|n|-|−|–|—|нет|ложь|ні|хибність|nein|falsch",
    }
)
RUNS = Words({1: "first", 2: "retest|повторное|повторне"} | dict.fromkeys(range(3, 100), ""))
CRITERIA = Words(
    {
        "separation": "fracture|complete fracture|разрушение|разделение|руйнування|Bruch|Trennung",
        "crack": "crack initiation|трещина|тріщина|Riss|Anriss",
        "load-drop": "падение нагрузки|падіння навантаження|Lastabfall|Kraftabfall",
    }
)
NOTCHES = Words(
    {
        "none": "smooth|plain|unnotched|no notch|нет|гладкий|без надреза|немає|без надрізу|keine"
        "|glatt|ungekerbt",
        "semicircular": "semicircular groove|полукруглый|напівкруглий|Halbkreis|Halbkreiskerbe",
        "u": "U notch|U groove|U-образный|U-подібний|U-Kerbe|Rundkerbe",
        "v": "V notch|V groove|V-образный|V-подібний|V-Kerbe|Spitzkerbe",
        "thread": "metric thread|резьба|різьба|різь|Gewinde",
        "hole": "cross hole|transverse hole|отверстие|отвір|Bohrung|Querbohrung",
        "fillet": "shoulder|shoulder fillet|галтель|Absatz|Wellenabsatz",
    }
)
LOADINGS = Words(
    {
        "rotating-bending": "rotary bending|rotating beam|RB|изгиб с вращением|круговой изгиб"
        "|згин з обертанням|Umlaufbiegung",
        "plane-bending": "reversed bending|flat bending|плоский изгиб|изгиб в одной плоскости"
        "|плоский згин|Flachbiegung|Wechselbiegung",
        "bending": "изгиб|згин|вигин|Biegung",
        "axial": "uniaxial|tension|tension-compression|tension-tension|push-pull|compression|осевое"
        "|растяжение|сжатие|растяжение-сжатие|осьове|розтяг|розтяг-стиск|Zug|Druck|Zug-Druck",
        "torsion": "кручение|кручення",
    }
)
NUTS = Words(
    {
        True: "with nut|nut|с гайкой|з гайкою|mit Mutter",
        False: "without nut|no nut|без гайки|ohne Mutter",
    }
)
NOTCH_TIMES = Words(
    {
        "before": "before treatment|before the treatment|до|до упрочнения|до зміцнення|vor|vorher",
        "after": "after treatment|after the treatment|после|после упрочнения|після|після зміцнення"
        "|nach|nachher",
    }
)
CONTROLS = Words(
    {
        "stress": "stress control|load|force|мягкое|напряжение|м’яке|напруження|Spannung|Kraft",
        "strain": "strain control|жёсткое|деформация|жорстке|деформація|Dehnung",
    }
)
SUMMARIES = Words(
    {
        "total": "totals|grand total|sum|mean|average|итого|всего|сумма|среднее|разом|всього|усього"
        "|середнє|Summe|gesamt|Mittelwert"
    }
)
