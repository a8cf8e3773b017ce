"""The names of the months in the main European languages."""

from functools import cache

_ENGLISH = "january february march april may june july august september october november december"
_OTHERS = (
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


@cache
def month_number(name: str) -> int:
    """1 to 12 for a name or its first letters, in lower case without accents; otherwise 0."""
    fits = {
        number
        for language in (_ENGLISH, *_OTHERS)
        for number, full in enumerate(language.split(), 1)
        if full.startswith(name)
    }
    return fits.pop() if len(fits) == 1 and len(name) >= 3 else 0
