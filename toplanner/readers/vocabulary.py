"""What columns are called, in the world's major languages."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

#: For each role, groups of words from the surest to the weakest. `_` joins the words of a phrase.
_WORDS = {
    "lat": (
        "lat latitude latitud latitudine latitudes breitengrad breite breedtegraad breddegrad enlem "
        "szerokosc sirka szelesseg lintang широта πλατος 緯度 纬度 위도 عرض العرض अक्षांश vi_do ละติจูด",
    ),
    "lon": (
        "lon lng longitude longitud longitudine longitudes langengrad laengengrad lengtegraad "
        "lengdegrad længdegrad boylam bujur долгота довгота μηκος 経度 经度 經度 경도 طول الطول देशांतर "
        "kinh_do ลองจิจูด longtitude",
        "long lange laenge dlugosc delka hosszusag",
    ),
    "x": ("x xcoord xcor easting", "east rechtswert"),
    "y": ("y ycoord ycor northing", "north hochwert"),
    "position": (
        "wkt geometry geom latlon latlng latlong lonlat lnglat coordinates coordinate coords "
        "coordenadas coordonnees koordinaten koordinat wspolrzedne координаты 座標 坐标 좌표 gps",
        "position posicion posizione location geo point konum url link maps",
    ),
    "name": (
        "name nombre nom nome naam navn namn nimi nazwa nazev nev nume nama isim adi название имя "
        "наименование назва ονομα 名称 名稱 名前 施設名 이름 명칭 اسم الاسم नाम ten ชื่อ bezeichnung",
        "title titre titulo titolo titel label denominacion denominazione libelle ad 名",
        "place poi sight attraction site spot venue landmark destination tempat wisata lugar lieu "
        "luogo ort sehenswurdigkeit miejsce misto yer mekan место достопримечательность 景点 景點 "
        "地点 場所 スポット 장소 관광지 location stop customer node "
        "activity aktivitat actividad activite attivita atividade activiteit bezienswaardigheid "
        "atraccion atracao attrazione attraktion places sights attractions activities",
    ),
    "score": (
        "score scores profit prize reward punkte punktzahl puntuacion puntaje puntos pontuacao "
        "pontos punteggio punti punkty puan skor балл баллы очки 得分 分数 分數 スコア 点数 得点 점수",
        "rating ratings rate review_average reviews_average "
        "stars sterne estrellas etoiles stelle bewertung wertung valoracion calificacion avaliacao valutazione "
        "waardering beoordeling ocena hodnoceni ertekeles betyg nilai рейтинг оценка оцінка 评分 評分 "
        "評価 평점 별점 تقييم التقييم रेटिंग βαθμολογια diem คะแนน",
        "popularity points interest importance priority value weight beliebtheit popularidad "
        "popularite prioritat prioridad priorite популярность приоритет 人気 人气 note nota voto "
        "review reviews avis",
        "visits visitors users likes photos checkins",
    ),
    "reviews": (
        "reviews review_count reviewcount count_of_reviews votes vote_count rating_count ratings_count "
        "ratings_total total_ratings total_rating_count num_ratings number_of_ratings n_ratings "
        "no_of_ratings num_review total_review review_number rating_number "
        "ratings_number rating_cnt review_cnt bewertungen rezensionen "
        "resenas opiniones valoraciones avis recensioni avaliacoes ulasan yorum отзывы отзывов "
        "口コミ 评论数 点评数 리뷰",
    ),
    "visit": (
        "visit duration dwell stay service_time dauer besuchszeit besuchsdauer aufenthalt duracion "
        "duracao duree durata visita visite duur durasi sure suresi ziyaret zwiedzania "
        "длительность продолжительность посещения тривалість 所要時間 滞在時間 时长 時長 游览时间 停留 "
        "소요시간 소요_시간 체류 مدة المدة अवधि διαρκεια",
        "minutes minuten minutos minuti menit dakika time tiempo temps tempo zeit czas doba waktu "
        "время 時間 时间 시간 mins min hours hrs",
    ),
    "role": ("role rolle rol ruolo rola роль 役割 角色 역할", "type kind status"),
    "must": (
        "must mustsee must_visit required mandatory pflicht obligatorio obligatoire обязательно",
    ),
    "category": (
        "category kategorie categoria categorie kategori kategoria категория категорія κατηγορια "
        "カテゴリ 类别 類別 分类 分類 카테고리 분류 فئة الفئة श्रेणी",
        "theme cat categories tourism thema tema type typ tipo tur jenis тип 種類 类型 kind class",
        "amenity folder layer group list",
    ),
    "hours": (
        "opening_hours openinghours opening_times open_hours business_hours offnungszeiten "
        "oeffnungszeiten horario horarios horaires orari orario openingstijden godziny "
        "oteviraci_doba calisma_saatleri jam_operasional часы_работы время_работы режим_работы "
        "営業時間 開館時間 开放时间 營業時間 营业时间 영업시간 운영시간",
        "hours timing timings open_times offnungszeit schedule opening_time heures_d_ouverture",
    ),
    "closed": (
        "closed closed_on weekly_off day_off days_off closing_day closing_days ruhetag cerrado "
        "fermeture chiusura fechado 定休日 休館日",
    ),
    "open": (
        "open opens opening offnet apertura abre abertura ouverture otwarcie acilis buka открытие "
        "開始時間 開始時刻 開園 開場 開店 開館 开门 개장 ready_time earliest",
    ),
    "close": (
        "close closes closed closing schliesst cierre cierra fechamento fermeture chiusura "
        "zamkniecie kapanis tutup закрытие 終了時間 終了時刻 閉園 閉場 "
        "閉店 閉館 关门 폐장 due_date latest",
    ),
    "open_days": (
        "open_days opening_days days_open operating_days days_of_operation offnungstage "
        "openingsdagen jours_d_ouverture dias_de_apertura giorni_di_apertura дни_работы 利用可能曜日 "
        "営業日 営業曜日 開館日 開館曜日",
    ),
    "day": ("fixed_day",),
    # Only the column with this very name is taken for each of these two.
    "when": (),
    "group": (),
    "booked": ("booked_at booked_time booking_time booked_for reservation_time",),
    "cost": (
        "cost costs price prices fee fees admission preis eintritt kosten precio coste costo prix "
        "tarif tarifa prezzo preco custo harga fiyat cena цена стоимость 料金 价格 门票 가격 "
        "prijs prijzen toegangsprijs entree entreeprijs eintrittspreis preise precios entrada ticket "
        "tickets tarifs tariffa prezzi biglietto ingresso pris hinta koszt bilet vstupne belepo ucret "
        "biaya tiket ціна вартість τιμη 價格 門票 票价 票價 费用 費用 入場料 入館料 拝観料 値段 요금 입장료 "
        "ราคา السعر",
    ),
    "note": (
        "note notes notiz notizen nota notas remark remarks comment comments kommentar bemerkung "
        "comentario commentaire tip tips заметка примечание メモ 備考 备注 메모 "
        "memo anmerkung anmerkungen bemerkungen hinweis hinweise notitie notities opmerking opmerkingen "
        "comentarios observaciones observacoes observacao commentaires remarque remarques commento "
        "commenti uwagi notatki poznamka poznamky megjegyzes notlar catatan keterangan anteckningar "
        "заметки примечания комментарий примітки σημειωσεις 備註 筆記 笔记 コメント 비고 ghi_chu หมายเหตุ "
        "ملاحظات",
        "description desc cmt beschreibung descripcion descrizione descricao deskripsi описание "
        "説明 描述 설명 editorial_summary beschrijving omschrijving opis popis beskrivning aciklama "
        "說明 说明 简介 簡介 介绍 介紹 概要",
    ),
    "article": ("article", ""),
    "link": (
        "link website homepage webseite web_site sitio_web site_web sito_web enlace lien ссылка сайт",
        "url uri web links href",
    ),
    "address": (
        "address adresse direccion indirizzo endereco adres alamat адрес 住所 地址 주소 anschrift",
    ),
}
#: Words that make a column something else, whatever other words it has.
_VETOES = {
    "name": "id url link file cat category theme city country street via type user owner district region",
    "score": "id url rank price cost date code fee tax distance confidence accuracy safety "
    "inspection excellent good poor terrible bad one two three four five distribution histogram "
    "of_interest walk difficulty age hotel_stars",
    "reviews": "id url date link text score rating_value average avg per distribution excellent "
    "good poor terrible bad positive negative one two three four five star stars",
    "hours": "url link source date now happy kitchen delivery id best peak popular secondary",
    "visit": "id url open opening close closed closing start end date stamp zone travel arrival "
    "count created updated last best walk walking wait waiting "
    "drive driving transit visits visitors number utc offset cost price fee order day days "
    "month year season distance km rank rating score probability priority cnt freq "
    "frequency annual queue flight commute from height age",
    "category": "id url",
    "note": "id url count date language code",
    "link": "image img photo photos picture icon thumbnail logo api source license licence",
    "cost": "id url link level range tier category class rating rank child children kids student "
    "senior reduced parking night hotel travel transport type currency time times hours min mins "
    "minutes duration score value last number no count sold office",
    "lat": "min max",
    "lon": "min max",
    "open": "date year is now days source",
    "close": "date year is to km distance permanently temporarily days",
}
#: Words that make a column a poorer choice than one without them.
_DRAWBACKS = {"visit": "total sum max", "name": "alt old short"}
#: For these roles, the words from that group on are too common to be taken beside just any other.
_VAGUE_FROM = {"visit": 1, "score": 2}
#: The affinity of such a word beside unknown ones: the column is named, but not taken.
VAGUE = 0.5
_QUALIFIERS = (
    "poi place site user users my our google avg average mean median typical usual est estimated "
    "approx recommended suggested needed required spent spend to in at of the per de en total "
    "min max minimum maximum overall level index s m h yearly annual unique distinct count number num no "
    "on site explore see sightseeing stop length how long there personal tourist year low high "
    "estimado estimada recomendado medio media sur place estime conseille moyen moyenne stimato "
    "consigliato benotigte empfohlene kunjungan осмотра allowed tour viewing inside exploration "
    "activity ideal vor ort necesario necessaire necessario permanencia pobytu instagram wiki for me "
    "final combined weighted composite"
)
#: Usual titles of columns that have no role. They help to find the header.
_TIME_TITLES = (
    "day days date weekday when tag datum dia dias fecha data jour giorno dag день дата 日期 日付"
)
_OTHER_TITLES = (
    "id nr city town area district neighbourhood neighborhood region country street postcode zip "
    "phone what where why details info stadt land strasse plz ciudad cidade ville citta stad plaats "
    "pais pays barrio bairro quartier zona город страна 城市 都市 地区 地區 エリア 도시"
)
#: A shapefile cuts the titles of its columns to this length.
_CUT_LENGTH = 10
#: A count of the reviews with so many stars.
_ONE_GRADE = re.compile(
    r"(?i)(?<![\d(-])[1-5][ _-]?stars?\b(?![ _-]?(?:rating|score)\b)|[1-5]_?star(?!_rating\b)_"
    r"|(?:star|rating|score)s?[ _-]?[1-5]$"
)
_RATE = (
    "rate",
    "avg",
    "average",
    "user",
    "place",
    "poi",
    "overall",
    "review",
    "star",
    "google",
    "out",
    "of",
)
_UNITS = {
    1 / 60: "sec secs second seconds sek sekunden segundos secondes secondi сек секунды 秒 초",
    1.0: "min mins minute minutes minuten minutos minuti menit dk dakika мин минуты 分 분",
    60.0: "h hr hrs hour hours std stunden hora horas heure heures uren godziny час "
    "ore uur saat jam godz ч часы часов 小时 小時",
}


def words(title: str) -> list[str]:
    """`poiLat`, `POI_LAT` and `Poi lat.` all give poi, lat."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", title[:100])
    folded = unicodedata.normalize(
        "NFKD", spaced.casefold().translate(str.maketrans("ıłđø", "ildo"))
    )
    bare = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", folded))
    return re.findall(r"(?:[^\W\d_]|[\u0900-\u0e7f])+", bare)


@lru_cache(maxsize=256)
def _phrases(listed: str) -> list[str]:
    return [" ".join(words(phrase)) for phrase in listed.split()]


def _mentions(found: list[str], listed: str, glued: bool = False) -> bool:
    text = f" {' '.join(found)} "
    return any(
        f" {phrase} " in text
        # East Asian headers have no spaces, and others may lose theirs, as in `poilatitude`.
        or (phrase in text and (phrase >= "\u0e00" or (glued and len(phrase) >= 8)))
        or (
            glued
            and any(f" {prefix}{phrase} " in text for prefix in ("poi", "geo", "gps", "place"))
        )
        for phrase in _phrases(listed)
    )


@lru_cache(maxsize=8192)
def affinity(title: str, role: str) -> float:
    """How well a header suits a role: 0 for not at all, and most for the role's own name."""
    found = words(title)
    # A plain `day` is as likely a note of an old plan, and would make every place a must.
    if title.strip().casefold() == role != "day":
        return 100
    if role == "visit" and set(found) - {"cost"} in ({"time"}, {"min"}, {"minutes"}) and found[1:]:
        return 60  # A cost in time.
    if is_vetoed(title, role):
        return 0
    if role in ("score", "reviews") and _ONE_GRADE.search(title):
        return 0
    if role == "score" and "rate" in found and not set(found) <= set(_RATE):
        return 0  # An hourly rate, or a crime rate.
    for rank, listed in enumerate(_WORDS[role]):
        if _mentions(found, listed, glued=True) or _is_cut_from(title, listed):
            if role == "score" and rank < 2 and _mentions(found, "count number num"):
                return 0
            if rank >= _VAGUE_FROM.get(role, 9) and not _are_all_known(found, role):
                return VAGUE
            drawback = 25 * _mentions(found, _DRAWBACKS.get(role, ""))
            if role == "score" and rank < 2 and not _are_all_known(found, role):
                drawback = 25 - 20 * rank  # The score of one aspect comes after a plain rating.
            return max(90 - 20 * rank - 2 * min(len(found), 8) - drawback, 1)
    return 0


def is_vetoed(title: str, role: str) -> bool:
    """Return whether a header has a word that makes it something other than the role."""
    return _mentions(words(title), _VETOES.get(role, ""))


def _is_cut_from(title: str, listed: str) -> bool:
    """Return whether a header is the beginning of one of the phrases, as `opening_ho` is."""
    if len(title) != _CUT_LENGTH or " " in title:
        return False
    letters = "".join(words(title))
    return len(letters) >= 8 and any(
        phrase.replace(" ", "").startswith(letters) for phrase in _phrases(listed)
    )


@lru_cache(maxsize=1)
def _title_words() -> tuple[frozenset[str], frozenset[str]]:
    """Return the phrases that make a title, and the words that may stand beside them."""
    listed = " ".join(
        [*(" ".join(groups) for groups in _WORDS.values()), _TIME_TITLES, _OTHER_TITLES]
    )
    phrases = frozenset(_phrases(listed))
    beside = " ".join([*phrases, *_phrases(" ".join([_QUALIFIERS, *_UNITS.values()])), "full"])
    return phrases, frozenset(beside.split())


@lru_cache(maxsize=8192)
def is_title(cell: str) -> bool:
    """Return whether a cell is a column's title and nothing else: `Place name`, not `Kite Place`."""
    if len(cell) > 40 or re.search(r"\d", cell):
        return False
    found, (phrases, beside) = words(cell), _title_words()
    return " ".join(found) in phrases or (set(found) <= beside and not phrases.isdisjoint(found))


def is_about_time(title: str) -> bool:
    """Return whether a header is just a word for the day or the date."""
    return " ".join(words(title)) in _phrases(_TIME_TITLES)


def _are_all_known(found: list[str], role: str) -> bool:
    """Whether nothing in a header hints at another subject, as `height` does in `min_height`."""
    known = " ".join([*_WORDS[role], *_UNITS.values(), _QUALIFIERS])
    return all(_mentions([word], known, glued=True) for word in found)


def is_about_priority(title: str) -> bool:
    """Return whether a header has a word for priority."""
    return _mentions(
        words(title), "priority prioritat prioridad priorite priorita importance interest"
    )


def is_rating(title: str) -> bool:
    return _mentions(words(title), _WORDS["score"][1]) and not _mentions(
        words(title), _WORDS["score"][0]
    )


def minutes_per_unit(title: str) -> float:
    found = words(title)
    if re.search(r"[(\[_ ]s[)\]]?$", title.lower()):
        return 1 / 60
    if "時間" in found[1:] or "시간" in found[1:]:
        return 60.0
    return next((size for size, listed in _UNITS.items() if _mentions(found, listed)), 1.0)


def says_lon_first(title: str) -> bool:
    return bool(re.search(r"(?:lon|lng).*lat|\bx y\b", " ".join(words(title))))
