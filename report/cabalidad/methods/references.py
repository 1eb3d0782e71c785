"""The works that the methods cite. docs/methods/references.md says what each entry was checked against."""

from cabalidad.common.text import _
from cabalidad.methods.framework.method import Reference

_UNITED_NATIONS = (_("United Nations"),)

ADAIR_LOPEZ = Reference(
    ("Adair, T.", "Lopez, A. D."),
    2018,
    "Estimating the completeness of death registration: an empirical method",
    within="PLoS ONE",
    details="13(5): e0197047",
)
ANDREEV_KINGKADE = Reference(
    ("Andreev, E. M.", "Kingkade, W. W."),
    2015,
    "Average age at death in infancy and infant mortality level: reconsidering the Coale-Demeny formulas at current"
    " levels of low mortality",
    within="Demographic Research",
    details="33: 363–390",
)
BACHI = Reference(
    ("Bachi, R.",),
    1951,
    "The tendency to round off age returns: measurement and correction",
    within="Bulletin of the International Statistical Institute",
    details="33(4): 195–222",
)
BENNETT_HORIUCHI_1981 = Reference(
    ("Bennett, N. G.", "Horiuchi, S."),
    1981,
    "Estimating the completeness of death registration in a closed population",
    within="Population Index",
    details="47(2): 207–221",
)
BENNETT_HORIUCHI_1984 = Reference(
    ("Bennett, N. G.", "Horiuchi, S."),
    1984,
    "Mortality estimation from registered deaths in less developed countries",
    within="Demography",
    details="21(2): 217–233",
)
BRASS_1975 = Reference(
    ("Brass, W.",),
    1975,
    "Methods for Estimating Fertility and Mortality from Limited and Defective Data",
    details="Chapel Hill: University of North Carolina, Laboratories for Population Statistics",
)
BRASS_BAMGBOYE = Reference(
    ("Brass, W.", "Bamgboye, E. A."),
    1981,
    "The Time Location of Reports of Survivorship",
    details="London: London School of Hygiene and Tropical Medicine",
)
BRASS_HILL = Reference(
    ("Brass, W.", "Hill, K."),
    1973,
    "Estimating adult mortality from orphanhood",
    within="International Population Conference, Liège, 1973,",
    details="3: 111–123. Liège: IUSSP",
)
CARRIER = Reference(
    ("Carrier, N. H.",),
    1958,
    "A note on the estimation of mortality and other population characteristics given deaths by age",
    within="Population Studies",
    details="12: 149–163",
)
CARRIER_HOBCRAFT = Reference(
    ("Carrier, N. H.", "Hobcraft, J."),
    1971,
    "Demographic Estimation for Developing Societies",
    details="London: Population Investigation Committee, London School of Economics",
)
COALE_DEMENY = Reference(
    ("Coale, A. J.", "Demeny, P."),
    1966,
    "Regional Model Life Tables and Stable Populations",
    details="Princeton: Princeton University Press",
)
EL_BADRY = Reference(
    ("El-Badry, M. A.",),
    1961,
    "Failure of enumerators to make entries of zero: errors in recording childless cases in population censuses",
    within="Journal of the American Statistical Association",
    details="56(296): 909–924",
)
HILL_1987 = Reference(
    ("Hill, K.",),
    1987,
    "Estimating census and death registration completeness",
    within="Asian and Pacific Population Forum",
    details="1(3): 8–13, 23–24",
)
HILL_TRUSSELL = Reference(
    ("Hill, K.", "Trussell, T. J."),
    1977,
    "Further developments in indirect mortality estimation",
    within="Population Studies",
    details="31(2): 313–334",
)
HILL_YOU_CHOI = Reference(
    ("Hill, K.", "You, D.", "Choi, Y."),
    2009,
    "Death distribution methods for estimating adult mortality: sensitivity analysis with simulated data errors",
    within="Demographic Research",
    details="21: 235–254",
)
IUSSP_TOOLS = Reference(
    ("Moultrie, T. A.", "Dorrington, R. E.", "Hill, A. G.", "Hill, K.", "Timæus, I. M.", "Zaba, B."),
    2013,
    "Tools for Demographic Estimation",
    details="Paris: IUSSP",
)
MANUAL_II = Reference(
    _UNITED_NATIONS,
    1955,
    "Manual II: Methods of Appraisal of Quality of Basic Data for Population Estimates",
    details="Population Studies, No. 23. New York: United Nations",
)
MANUAL_X = Reference(
    _UNITED_NATIONS,
    1983,
    "Manual X: Indirect Techniques for Demographic Estimation",
    details="Population Studies, No. 81. New York: United Nations",
)
MARTIN = Reference(
    ("Martin, L. G.",),
    1980,
    "A modification for use in destabilized populations of Brass's technique for estimating completeness of death "
    "registration",
    within="Population Studies",
    details="34(2): 381–395",
)
MENDEZ = Reference(("Méndez, G.",), None, "Métodos para estimar la mortalidad en el Ecuador, 1974")
MINA = Reference(
    ("Mina Valdés, A.",),
    None,
    "La integridad del registro de defunciones adultas en México: 1930-1980",
    details="El Colegio de México",
)
MYERS = Reference(
    ("Myers, R. J.",),
    1940,
    "Errors and bias in the reporting of ages in census data",
    within="Transactions of the Actuarial Society of America",
    details="41(2): 395–415",
)
PALLONI_HELIGMAN = Reference(
    ("Palloni, A.", "Heligman, L."),
    1985,
    "Re-estimation of structural parameters to obtain estimates of mortality in developing countries",
    within="Population Bulletin of the United Nations",
    details="18: 10–33",
)
PRESTON_1978 = Reference(
    ("Preston, S. H.",),
    1978,
    "Estimating the Completeness of Death Registration",
    details="United Nations, Population Division",
)
PRESTON_1980 = Reference(
    ("Preston, S. H.", "Coale, A. J.", "Trussell, T. J.", "Weinstein, M."),
    1980,
    "Estimating the completeness of reporting of adult deaths in populations that are approximately stable",
    within="Population Index",
    details="46(2): 179–202",
)
PRESTON_1983 = Reference(
    ("Preston, S. H.",),
    1983,
    "An integrated system for demographic estimation from two age distributions",
    within="Demography",
    details="20(2)",
)
PRESTON_BENNETT = Reference(
    ("Preston, S. H.", "Bennett, N. G."),
    1983,
    "A census-based method for estimating adult mortality",
    within="Population Studies",
    details="37(1): 91–104",
)
PRESTON_COALE = Reference(
    ("Preston, S. H.", "Coale, A. J."),
    1982,
    "Age structure, growth, attrition, and accession: a new synthesis",
    within="Population Index",
    details="48(2): 217–259",
)
PRESTON_HEUVELINE_GUILLOT = Reference(
    ("Preston, S. H.", "Heuveline, P.", "Guillot, M."),
    2001,
    "Demography: Measuring and Modeling Population Processes",
    details="Oxford: Blackwell",
)
PRESTON_HILL = Reference(
    ("Preston, S. H.", "Hill, K."),
    1980,
    "Estimating the completeness of death registration",
    within="Population Studies",
    details="34(2): 349–366",
)
PUJOL_MOYA_ORELLANA = Reference(
    ("Pujol, J. M.", "Moya, O.", "Orellana, H."),
    1979,
    "Aplicaciones del método de Brass para estimar subregistro de nacimientos y defunciones con base en "
    "distribuciones por edad de hijos tenidos nacidos vivos y sobrevivientes",
    details="Documento de trabajo para el Panel de América Latina. Santiago de Chile: CELADE",
)
RINCON_1979 = Reference(
    ("Rincón, M. J.",), 1979, "Mortalidad I: apuntes de clase", details="Centro Latinoamericano de Demografía (CELADE)"
)
SPOORENBERG_DUTREUILH = Reference(
    ("Spoorenberg, T.", "Dutreuilh, C."),
    2007,
    "Quality of age reporting: extension and application of the modified Whipple's index",
    within="Population",
    details="62(4): 729–741",
)
SULLIVAN = Reference(
    ("Sullivan, J. M.",),
    1972,
    "Models for the estimation of the probability of dying between birth and exact ages of early childhood",
    within="Population Studies",
    details="26(1): 79–97",
)
TIMAEUS_1992 = Reference(
    ("Timæus, I. M.",),
    1992,
    "Estimation of adult mortality from paternal orphanhood: a reassessment and a new approach",
    within="Population Bulletin of the United Nations",
    details="33: 47–63",
)
TIMAEUS_ZABA_ALI = Reference(
    ("Timæus, I. M.", "Zaba, B.", "Ali, M."),
    2001,
    "Estimation of adult mortality from data on adult siblings",
    within="Brass Tacks.",
    details="London: Athlone",
)
TRUSSELL_1975 = Reference(
    ("Trussell, T. J.",),
    1975,
    "A re-estimation of the multiplying factors for the Brass technique for determining childhood survivorship rates",
    within="Population Studies",
    details="29(1): 97–107",
)
UNITED_NATIONS_1952 = Reference(
    _UNITED_NATIONS,
    1952,
    "Accuracy tests for census age distributions tabulated in five-year and ten-year groups",
    within="Population Bulletin",
    details="2: 59–79",
)
WILMOTH = Reference(
    ("Wilmoth, J.", "Zureick, S.", "Canudas-Romo, V.", "Inoue, M.", "Sawyer, C."),
    2012,
    "A flexible two-dimensional mortality model for use in indirect estimation",
    within="Population Studies",
    details="66(1): 1–28",
)
