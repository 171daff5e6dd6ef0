"""The plain layouts that users fill in themselves. Template values are invented."""

from dataclasses import replace

from data.tables.schema import Column, Layout

TAG_CODE = Column(
    "tag_code", "Tag code", "code", ("code", "cwt", "cwt code", "tag group", "code group"), "error"
)
BROOD_YEAR = Column(
    "brood_year", "Brood year", "integer", ("brood", "by", "brood yr", "br yr"),
    minimum=1900, maximum=2200,
)  # fmt: skip
YEAR = Column("year", "Year", "integer", ("yr",), minimum=1900, maximum=2200)
RELEASED = Column(
    "released", "Tagged fish released", "number",
    ("tagged released", "number released", "n released", "no released", "release size",
     "releases", "tagged", "number tagged", "tags released", "fish released", "release number"),
    "error", positive=True,
)  # fmt: skip
AGE = Column("age", "Age", "integer", ("total age", "age class"), "error", minimum=0, maximum=12)
HATCHERY = Column("hatchery", "Hatchery", "text", ("hatchery name", "facility"))
RELEASE_START = Column(
    "release_start", "First release date", "date",
    ("release date", "first release date", "date released", "date of release", "date"),
)  # fmt: skip
RELEASE_END = Column("release_end", "Last release date", "date", ("last release date",))
HISTORY = Column(
    "history", "Capture history", "history",
    ("capture history", "ch", "detection history", "encounter history"), "error",
)  # fmt: skip
COUNT = Column(
    "count", "Number of fish", "integer",
    ("n", "freq", "frequency", "number", "fish", "number of fish"), "error", minimum=0,
)  # fmt: skip
RELEASE_DATE = Column("release_date", "Release date", "date", ("date", "date released"))

SURVIVAL = Layout(
    "survival",
    "Survival by tag group",
    "One row a tag group, with its survival and any flows or other conditions that it met.",
    (
        replace(TAG_CODE, blank="allow"),
        BROOD_YEAR,
        YEAR,
        Column(
            "survival", "Survival", "proportion",
            ("surv", "survival rate", "survival estimate", "survival to age 2", "sar"),
            "skip", minimum=0, maximum=1.5,
        ),
        Column(
            "se", "Standard error of survival", "proportion",
            ("standard error", "survival se", "std error"), minimum=0,
        ),
        HATCHERY,
        RELEASE_START,
        RELEASE_END,
    ),
    needs=(("survival",),),
    key=("tag_code",),
    template="""tag_code,brood_year,survival,release_start,release_end,flow_kcfs
060101,2010,0.012,2011-05-20,2011-05-27,140.5
060102,2011,0.031,2012-05-18,2012-05-25,212.0
060103,2012,0.018,2013-06-02,2013-06-04,165.3
060104,2013,0.022,2014-05-28,2014-06-01,150.8
""",
)  # fmt: skip

CATCH_AT_AGE = Layout(
    "catch_at_age",
    "Catch and escapement by age",
    "One row a tag code and age (and fishery, if you like), with expanded numbers of fish.",
    (
        TAG_CODE,
        BROOD_YEAR,
        HATCHERY,
        RELEASED,
        AGE,
        Column("fishery", "Fishery", "text", ("area",), "error"),
        Column("catch", "Catch", "number", ("harvest", "expanded catch"), "error", minimum=0),
        Column(
            "escapement", "Escapement", "number", ("esc", "expanded escapement"), "error",
            minimum=0,
        ),
        Column(
            "natural_mortality", "Natural mortality", "proportion", ("m", "mortality"),
            minimum=0, maximum=0.99,
        ),
    ),
    needs=(("tag_code",), ("age",), ("catch",), ("escapement",)),
    key=("*",),
    measures=("catch", "escapement", "natural_mortality", "released"),
    template="""tag_code,brood_year,released,age,catch,escapement,natural_mortality
060101,2010,100000,2,20,45,0.4
060101,2010,100000,3,310,60,0.3
060101,2010,100000,4,520,240,0.2
060101,2010,100000,5,90,75,0.1
""",
)  # fmt: skip

RECOVERIES = Layout(
    "recoveries",
    "Tag recoveries by stratum",
    "One row a tag code and sampled stratum, zeros included. Any further column can be a factor "
    "or a covariate.",
    (
        TAG_CODE,
        HATCHERY,
        BROOD_YEAR,
        Column(
            "recovery_year", "Recovery year", "integer", ("run year", "catch year"),
            minimum=1900, maximum=2200,
        ),
        AGE,
        Column("area", "Area", "text", ("recovery area",)),
        RELEASED,
        Column(
            "observed", "Tags observed", "number",
            ("obs", "recoveries", "recovered", "observed recoveries", "tags observed",
             "tags recovered", "observed tags", "count"),
            "error", minimum=0,
        ),
        Column(
            "expanded", "Expanded recoveries", "number",
            ("estimated", "expanded recoveries", "estimated recoveries", "expanded count"),
            "error", minimum=0,
        ),
        Column(
            "recovery_rate", "Recovery rate", "proportion", ("rate", "contribution rate"),
            "error", minimum=0, maximum=1,
        ),
        Column(
            "sampling_fraction", "Sampling fraction", "proportion",
            ("fraction", "sample fraction", "sampling rate", "sample rate", "fraction sampled"),
            "error", positive=True, maximum=2,
        ),
        Column(
            "expansion_factor", "Expansion factor", "number", ("expansion",), "error", minimum=0.5
        ),
    ),
    needs=(("tag_code",), ("observed", "expanded", "recovery_rate")),
    key=("*",),
    measures=(
        "observed", "expanded", "recovery_rate", "sampling_fraction", "expansion_factor",
        "released",
    ),
    template="""tag_code,brood_year,age,area,released,observed,sampling_fraction
060101,2010,3,BC,100000,21,0.2
060101,2010,3,WA,100000,12,0.3
060101,2010,4,BC,100000,35,0.2
060101,2010,4,WA,100000,0,0.25
060102,2011,3,BC,120000,44,0.2
060102,2011,3,WA,120000,19,0.25
060102,2011,4,BC,120000,61,0.18
060102,2011,4,WA,120000,9,0.3
""",
)  # fmt: skip

RELEASES = Layout(
    "releases",
    "Releases",
    "One row a tag code. Its columns are joined to the recoveries of that code.",
    (TAG_CODE, BROOD_YEAR, HATCHERY, RELEASED, RELEASE_START, RELEASE_END),
    needs=(("tag_code",), ("released",)),
    key=("tag_code",),
    template="""tag_code,hatchery,brood_year,released,release_start,release_end,weight_g
060101,Upriver,2010,100000,2011-05-20,2011-05-27,7.5
060102,Upriver,2011,120000,2012-05-18,2012-05-25,8.1
""",
)

CONDITIONS = Layout(
    "conditions",
    "Flow by tag group or year",
    "One row a tag code, brood year or year, with the flow or other conditions that it met.",
    (TAG_CODE, BROOD_YEAR, YEAR),
    needs=(("tag_code", "brood_year", "year"),),
    key=("tag_code", "brood_year", "year"),
    hint="flow|discharge|cfs|temp|spill",
    template="""brood_year,flow_kcfs,temperature_c
2010,140.5,13.2
2011,212.0,11.9
""",
)

HISTORIES = Layout(
    "histories",
    "PIT capture histories",
    "One row a fish, or a history with its count. One digit a site below the release: 0 not "
    "detected, 1 detected, 2 detected and removed.",
    (
        Column("release", "Release", "text", ("release group", "group", "release id"), "error"),
        RELEASE_DATE,
        Column("tag", "PIT tag", "text", ("tag code", "tag id", "pit tag", "pit code")),
        HISTORY,
        COUNT,
        Column("start", "Released at site number", "integer", ("first site",), "error", minimum=-1),
    ),
    needs=(("history",),),
    key=("tag",),
    template="""release,release_date,history,count
A,2024-04-15,111,60
A,2024-04-15,101,80
A,2024-04-15,011,110
A,2024-04-15,001,130
A,2024-04-15,110,45
A,2024-04-15,010,70
A,2024-04-15,100,90
A,2024-04-15,200,120
A,2024-04-15,000,220
""",
)

PAIRED = Layout(
    "paired",
    "Paired bypass releases",
    "Histories below a dam of fish released into its bypass and of controls released in its "
    "tailrace.",
    (
        Column("dam", "Dam", "text", ("project",), "error"),
        RELEASE_DATE,
        Column("group", "Bypass or control", "text", ("treatment",), "error"),
        HISTORY,
        COUNT,
    ),
    needs=(("dam",), ("group",), ("history",)),
    template="""dam,release_date,group,history,count
First dam,2024-04-28,bypass,1,430
First dam,2024-04-28,bypass,0,290
First dam,2024-04-28,control,1,490
First dam,2024-04-28,control,0,260
""",
)

SITE_COLUMNS = Layout(
    "site_columns",
    "PIT detections, one column a site",
    "One row a fish, or a pattern with its count. The sites' columns, in downstream order, hold "
    "0, 1 or 2.",
    (*HISTORIES.columns[:3], COUNT),
    needs=(("release", "tag", "count"),),
    key=("tag",),
    becomes="histories",
    template="""release,count,Upper dam,Middle dam,Lower dam
A,60,1,1,1
A,80,1,0,1
A,110,0,1,1
A,130,0,0,1
A,45,1,1,0
A,70,0,1,0
A,90,1,0,0
A,120,2,0,0
A,220,0,0,0
""",
)

CODE_GROUPS = Layout(
    "code_groups",
    "Reconstructed tag groups",
    "One row a tag code whose cohort has already been reconstructed, to browse and compare.",
    (
        TAG_CODE,
        replace(BROOD_YEAR, blank="error"),
        HATCHERY,
        RELEASED,
        SURVIVAL.column("survival"),
        *(
            Column(
                f"{count}_{fate}",
                f"{count.capitalize()} {fate}",
                "number",
                blank="error",
                minimum=0,
            )
            for count in ("observed", "expanded")
            for fate in ("catch", "escapement")
        ),
        RELEASE_START,
        RELEASE_END,
    ),
    needs=tuple(
        (name,)
        for name in (
            "tag_code",
            "brood_year",
            "released",
            "survival",
            "observed_catch",
            "observed_escapement",
            "expanded_catch",
            "expanded_escapement",
        )
    ),
    key=("tag_code",),
    template="""tag_code,hatchery,brood_year,released,observed_catch,observed_escapement,\
expanded_catch,expanded_escapement,survival
060101,Upriver,2010,100000,210,300,940,420,0.035
""",
)
