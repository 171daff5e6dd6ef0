"""What each tab shows of its analysis. To add one, write its module and name it here."""

from components.tabs import deviance, flow, power, production, reach, residuals, vpa

TABS = {
    module.TAB.analysis.name: module.TAB
    for module in (flow, vpa, deviance, residuals, reach, power, production)
}
