"""The names of the months, in the languages of many statistical offices."""

import unicodedata
from functools import cache

# A dash stands for a name that another line already has.
_WESTERN = (
    "january february march april may june july august september october november december",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "janner feber maerz - - - - - - - - -",
    "- - mrz - - - - - - - - -",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "- - mrt - maj - - augusti setiembre - - desember",
    "styczen luty marzec kwiecien maj czerwiec lipiec sierpien wrzesien pazdziernik listopad grudzien",
    "ocak subat mart nisan mayis haziran temmuz agustos eylul ekim kasim aralik",
    "ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie decembrie",
    "- - marts - - - - - - - - -",
)
# These are tried second, so that "mar" stays March although it opens November in Finnish.
_OTHERS = (
    "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь",
    "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
    "січень лютий березень квітень травень червень липень серпень вересень жовтень листопад грудень",
    "януари февруари - април - юни юли - септември октомври ноември декември",
    "јануар фебруар - - мај јун јул - септембар октобар новембар децембар",
    "ιανουάριος φεβρουάριος μάρτιος απρίλιος μάιος ιούνιος ιούλιος αύγουστος σεπτέμβριος οκτώβριος "
    "νοέμβριος δεκέμβριος",
    "leden únor březen duben květen červen červenec srpen září říjen listopad prosinec",
    "- - március április május június július augusztus szeptember - - -",
    "tammikuu helmikuu maaliskuu huhtikuu toukokuu kesäkuu heinäkuu elokuu syyskuu lokakuu "
    "marraskuu joulukuu",
    "jaanuar veebruar - aprill - juuni juuli - - oktoober - detsember",
    "- pebruari maret - - - - agustus - - nopember disember",
    "- - marec - - junij julij avgust - - - -",
    "- - mac - - - julai ogos - - - -",
    "يناير فبراير مارس أبريل مايو يونيو يوليو أغسطس سبتمبر أكتوبر نوفمبر ديسمبر",
    "ינואר פברואר מרץ אפריל מאי יוני יולי אוגוסט ספטמבר אוקטובר נובמבר דצמבר",
)


def unaccented(text: str) -> str:
    """The text in lower case and without accents, in any script."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i").replace("ł", "l"))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return unicodedata.normalize("NFC", bare)


@cache
def _names(languages: tuple[str, ...]) -> dict[str, int]:
    numbers = {}
    for language in languages:
        for number, name in enumerate(unaccented(language).split(), 1):
            numbers[name] = number
    return numbers


@cache
def month_number(name: str) -> int:
    """1 to 12 for a name or its first letters, in lower case without accents; otherwise 0."""
    if len(name) < 3:
        return 0
    for names in (_names(_WESTERN), _names(_OTHERS)):
        if name in names:
            return names[name]
        if fits := {number for full, number in names.items() if full.startswith(name)}:
            return fits.pop() if len(fits) == 1 else 0
    return 0
