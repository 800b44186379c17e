"""The kinds of panel, all built into Grafana.

Those that show the present ask for one instant. Over a range, Grafana would show the last value
that there was, however old.
"""

from collections.abc import Mapping, Sequence
from string import ascii_uppercase
from typing import Any

from grafana_foundation_sdk.builders import (
    bargauge,
    common,
    prometheus,
    statetimeline,
    timeseries,
    trend,
)
from grafana_foundation_sdk.builders import stat as stats
from grafana_foundation_sdk.builders import table as tables
from grafana_foundation_sdk.builders.dashboard import FieldColor, ThresholdsConfig
from grafana_foundation_sdk.models import common as options
from grafana_foundation_sdk.models import dashboard as model
from grafana_foundation_sdk.models.prometheus import PromQueryFormat

from deploy.dashboards.looks import NO_DATA, UNKNOWN, Look, State
from deploy.dashboards.queries import coded, now

SOURCE = options.DataSourceRef(type_val="prometheus", uid="${datasource}")
Panel = Any  # the SDK's builders share their methods, but no base that declares them
Series = Mapping[str, str]  # legend: query
Columns = Mapping[str, tuple[str, Look]]  # heading: query and look


def stat(title: str, query: str, look: Look, about: str = "", legend: str = "") -> Panel:
    """One figure; or, with a legend, a tile for each series."""
    text = options.BigValueTextMode
    return (
        _panel(stats.Panel(), title, about, look, {legend or title: query}, instant=True)
        .reduce_options(common.ReduceDataOptions().calcs(["last"]))
        .graph_mode(options.BigValueGraphMode.NONE)
        .color_mode(options.BigValueColorMode.BACKGROUND_SOLID)
        .text_mode(text.VALUE_AND_NAME if legend else text.VALUE)
        .height(6 if legend else 4)
    )


def word(
    title: str, name: str, label: str, words: Mapping[str, State], *matchers: str, about: str = ""
) -> Panel:
    """The word that a gauge holds in a label."""
    query = coded(lambda matcher: now(name, *matchers, matcher), label, words)
    return stat(title, query, Look.of_words(words), about)


def bars(title: str, series: Series, look: Look, about: str = "") -> Panel:
    return (
        _panel(bargauge.Panel(), title, about, look, series, instant=True)
        .reduce_options(common.ReduceDataOptions().calcs(["last"]))
        .display_mode(options.BarGaugeDisplayMode.BASIC)
        .orientation(options.VizOrientation.VERTICAL)
        .show_unfilled(True)
        .legend(_legend(False))
    )


def history(title: str, series: Series, look: Look, about: str = "") -> Panel:
    """A gap in the data is a gap in the line."""
    return _lines(_panel(timeseries.Panel(), title, about, look, series), look).span_nulls(False)


def timeline(title: str, series: Series, look: Look, about: str = "") -> Panel:
    return (
        _panel(statetimeline.Panel(), title, about, look, series)
        .mappings(look.mappings(missing=None))
        .color_scheme(FieldColor().mode(model.FieldColorModeId.FIXED).fixed_color(UNKNOWN))
        .show_value(options.VisibilityMode.AUTO)
        .legend(_legend(False))
        .tooltip(_tooltip())
    )


def curve(title: str, x: tuple[str, Look], series: Series, look: Look, about: str = "") -> Panel:
    """The present figures against a label that holds a number."""
    label, x_look = x
    number = {"conversions": [{"targetField": label, "destinationType": "number"}]}
    panel = _panel(trend.Panel(), title, about, look, series, instant=True, rows=True)
    return (
        _lines(_joined(panel, {}, list(series)), look)
        .with_transformation(_transformation("convertFieldType", number))
        .with_transformation(_transformation("sortBy", {"sort": [{"field": label}]}))
        .x_field(label)
        .override_by_name(label, _properties({"unit": x_look.unit, "decimals": x_look.decimals}))
    )


def table(title: str, labels: Mapping[str, str], columns: Columns, about: str = "") -> Panel:
    """A row for each set of `labels`, which are given with their headings."""
    queries = {heading: query for heading, (query, _) in columns.items()}
    panel = _panel(tables.Panel(), title, about, Look(), queries, instant=True, rows=True)
    panel = _joined(panel, labels, list(columns)).unit("string").min_width(80)
    lacking = model.DashboardSpecialValueMapOptions(
        model.SpecialValueMatch.EMPTY, model.ValueMappingResult("–")
    )
    panel.mappings([model.SpecialValueMap(options=lacking)])  # for a label that a row lacks
    for heading, (_, look) in columns.items():
        shown = {
            "unit": look.unit,
            "decimals": look.decimals,
            "thresholds": look.thresholds(),
            "mappings": look.mappings(("?", UNKNOWN)),
            "custom.cellOptions": {"type": "color-text"},
        }
        panel.override_by_name(heading, _properties(shown))
    return panel


def _panel(
    panel: Panel,
    title: str,
    about: str,
    look: Look,
    series: Series,
    instant: bool = False,
    rows: bool = False,
) -> Panel:
    thresholds = look.thresholds()
    panel.title(title).datasource(SOURCE).height(8).unit(look.unit).decimals(look.decimals)
    panel.thresholds(ThresholdsConfig().mode(thresholds.mode).steps(thresholds.steps))
    panel.color_scheme(FieldColor().mode(model.FieldColorModeId.THRESHOLDS))
    panel.no_value(NO_DATA).mappings(look.mappings())
    if about:
        panel.description(about)
    if look.span and instant and not rows:  # a fixed axis would cut a line off
        panel.min(look.span[0]).max(look.span[1])
    for letter, (legend, expression) in zip(ascii_uppercase, series.items(), strict=False):
        query = prometheus.Dataquery().ref_id(letter).datasource(SOURCE).expr(expression)
        query = query.instant() if instant else query.range()
        panel.with_target(
            query.format(PromQueryFormat.TABLE) if rows else query.legend_format(legend)
        )
    return panel


def _lines(panel: Panel, look: Look) -> Panel:
    style = options.GraphThresholdsStyleMode
    limits = common.GraphThresholdsStyleConfig().mode(style.DASHED if look.steps else style.OFF)
    return (
        panel.color_scheme(FieldColor().mode(model.FieldColorModeId.PALETTE_CLASSIC))
        .line_width(2)
        .thresholds_style(limits)
        .legend(_legend(True))
        .tooltip(_tooltip())
    )


def _joined(panel: Panel, labels: Mapping[str, str], headings: Sequence[str]) -> Panel:
    """Grafana calls each query's column "Value #A", and a lone one "Value"."""
    names = [f"Value #{letter}" for letter in ascii_uppercase] if headings[1:] else ["Value"]
    renamed = {**labels, **dict(zip(names, headings, strict=False))}
    organised = {
        "excludeByName": {"Time": True},
        "indexByName": {name: place for place, name in enumerate(renamed)},
        "renameByName": renamed,
    }
    panel.with_transformation(_transformation("merge", {}))
    return panel.with_transformation(_transformation("organize", organised))


def _transformation(name: str, settings: Mapping[str, object]) -> model.DataTransformerConfig:
    return model.DataTransformerConfig(id_val=name, options=settings)


def _properties(values: Mapping[str, object]) -> list[model.DynamicConfigValue]:
    return [model.DynamicConfigValue(name, value) for name, value in values.items()]


def _legend(shown: bool) -> common.VizLegendOptions:
    legend = common.VizLegendOptions().show_legend(shown).calcs([])
    return legend.display_mode(options.LegendDisplayMode.LIST).placement(
        options.LegendPlacement.BOTTOM
    )


def _tooltip() -> common.VizTooltipOptions:
    tooltip = common.VizTooltipOptions().mode(options.TooltipDisplayMode.SINGLE)
    return tooltip.sort(options.SortOrder.NONE)
