"""A small made-up failure log, with its register of mains."""

# 12 failures of polyethylene in 2020 and 2021, each mended in 4 h, on 10 km: 0.6 per km·year.
LOG = "Дата аварії;Що;Матеріал;Діаметр, мм;Адреса;Дата усунення;Причина\n" + "".join(
    f"{day}.03.{year} 08:00;труба;ПЕ;{63 if day < 18 else 110};вул. Садова;{day}.03.{year} 12:00;\n"
    for year in (2020, 2021)
    for day in range(13, 19)
)
LOG += "20.05.2021;засувка;;;;;корозія\n"
REGISTER = "Матеріал;Діаметр, мм;Довжина, км;Рік прокладання\n"
REGISTER += "Поліетилен;63;5;2001\nПоліетилен;110;5;2021\nСталь;100;2,5;1980\n"


def log_files(log=LOG, register=REGISTER):
    named = {"журнал.csv": log, "мережі.csv": register}
    return [("file", (name, text.encode())) for name, text in named.items() if text]
