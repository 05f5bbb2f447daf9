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
        "地点 場所 スポット 장소 관광지 location stop customer node",
    ),
    "score": (
        "score scores profit prize reward punkte punktzahl puntuacion puntaje puntos pontuacao "
        "pontos punteggio punti punkty puan skor балл баллы очки 得分 分数 分數 スコア 点数 得点 점수",
        "rating ratings stars bewertung wertung valoracion calificacion avaliacao valutazione "
        "waardering beoordeling ocena hodnoceni ertekeles betyg nilai рейтинг оценка оцінка 评分 評分 "
        "評価 평점 별점 تقييم التقييم रेटिंग βαθμολογια diem คะแนน",
        "popularity points interest importance priority value weight beliebtheit popularidad "
        "popularite prioritat prioridad priorite популярность приоритет 人気 人气 note nota voto",
        "visits visitors users reviews votes likes photos checkins",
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
        "amenity folder layer group",
    ),
    "hours": (
        "opening_hours openinghours opening_times open_hours business_hours offnungszeiten "
        "oeffnungszeiten horario horarios horaires orari orario openingstijden godziny "
        "oteviraci_doba calisma_saatleri jam_operasional часы_работы время_работы режим_работы "
        "営業時間 開館時間 开放时间 營業時間 营业时间 영업시간 운영시간",
        "hours",
    ),
    "open": (
        "open opens opening offnet apertura abre abertura ouverture otwarcie acilis buka открытие "
        "開店 開館 开门 개장 ready_time earliest",
    ),
    "close": (
        "close closes closed closing schliesst cierre cierra fechamento fermeture chiusura "
        "zamkniecie kapanis tutup закрытие 閉店 閉館 关门 폐장 due_date latest",
    ),
    "day": ("fixed_day",),
    "address": (
        "address adresse direccion indirizzo endereco adres alamat адрес 住所 地址 주소 anschrift",
    ),
}
#: Words that make a column something else, whatever other words it has.
_VETOES = {
    "name": "id url link file cat category theme city country street via type user owner district region",
    "score": "id url rank price cost date",
    "visit": "id url open opening close closed closing start end date stamp zone travel arrival "
    "count created updated last best walk walking wait waiting "
    "drive driving transit visits visitors number",
    "category": "id url",
    "lat": "min max",
    "lon": "min max",
    "open": "date year is now days source",
    "close": "date year is to km distance permanently temporarily days",
}
#: Words that make a column a poorer choice than one without them.
_DRAWBACKS = {"visit": "total sum max", "name": "alt old short", "score": "count number num"}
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
    if _mentions(found, _VETOES.get(role, "")):
        return 0
    for rank, listed in enumerate(_WORDS[role]):
        if _mentions(found, listed, glued=True):
            drawback = 25 * _mentions(found, _DRAWBACKS.get(role, ""))
            return max(90 - 20 * rank - 2 * min(len(found), 8) - drawback, 1)
    return 0


def minutes_per_unit(title: str) -> float:
    found = words(title)
    if re.search(r"[(\[_ ]s[)\]]?$", title.lower()):
        return 1 / 60
    if "時間" in found[1:] or "시간" in found[1:]:
        return 60.0
    return next((size for size, listed in _UNITS.items() if _mentions(found, listed)), 1.0)


def says_lon_first(title: str) -> bool:
    return bool(re.search(r"(?:lon|lng).*lat|\bx y\b", " ".join(words(title))))
