HILBORN = (
    "Hilborn, R., M. Pascual, R. Donnelly and C. Coronado-Hernandez. 1992. Analysis of historic "
    "data for juvenile and adult salmonid production. FRI-UW-9204, University of Washington"
)
CORMACK = (
    "Cormack, R. M. and J. R. Skalski. 1992. Analysis of coded wire tag returns from commercial "
    "catches. Can. J. Fish. Aquat. Sci. 49: 1816–1825"
)
GREEN = (
    "Green, P. E. J. and P. D. M. Macdonald. 1987. Analysis of mark–recapture data from "
    "hatchery-raised salmon using log-linear models. Can. J. Fish. Aquat. Sci. 44: 316–326"
)
SKALSKI = (
    "Skalski, J. R., S. G. Smith, R. N. Iwamoto, J. G. Williams and A. Hoffmann. 1998. Use of "
    "passive integrated transponder tags to estimate survival of migrant juvenile salmonids in "
    "the Snake and Columbia rivers. Can. J. Fish. Aquat. Sci. 55"
)
CDFG = (
    "California Department of Fish and Game. 2008. Re-analysis of statistical models used in the "
    "San Joaquin River fall-run Chinook salmon population model"
)
