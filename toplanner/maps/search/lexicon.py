"""Words that recur in the names of places, in many languages. The lists are model-labelled.

`_` joins the words of a phrase. A word that begins with `-` may also end a compound, as `-kirche` does.
"""

#: For each kind of place, the OpenStreetMap tags that mark it and the words that name it.
KINDS = {
    "cathedral": (
        "building=cathedral",
        "cathedral cathedrale catedral cattedrale kathedrale kathedraal katedra katedrala katedral "
        "duomo dom minster domkirke domkyrka domkerk собор",
    ),
    "church": (
        "building=church,cathedral,basilica religion=christian historic=church",
        "church -kirche eglise iglesia chiesa igreja esglesia -kerk -kirke -kyrka kosciol kostel "
        "templom церковь pfarrkirche",
    ),
    "basilica": ("building=basilica", "basilica basilique basilika bazylika"),
    "chapel": ("building=chapel", "chapel -kapelle chapelle capilla cappella capela kapel"),
    "abbey": (
        "amenity=monastery historic=monastery building=monastery",
        "abbey abbaye abtei abadia abbazia monastery monastere monasterio monastero mosteiro "
        "-kloster convent convento priory",
    ),
    "mosque": ("religion=muslim", "mosque moschee mosquee mezquita moschea mesquita camii masjid"),
    "synagogue": ("religion=jewish", "synagogue synagoge sinagoga synagoga"),
    "temple": (
        "religion=buddhist,hindu,taoist,shinto building=temple",
        "temple tempel templo tempio wat pura",
    ),
    "shrine": ("religion=shinto building=shrine", "shrine jinja santuario sanctuary santuari"),
    "museum": ("tourism=museum", "-museum musee museo museu muzeum -museet muzej muzesi музей"),
    "gallery": ("tourism=gallery amenity=arts_centre", "gallery galerie galeria galleria galleri"),
    "castle": (
        "historic=castle building=castle",
        "castle -burg -schloss chateau castillo castello castel castelo castell kasteel zamek hrad "
        "-slot slott замок",
    ),
    "palace": (
        "historic=palace castle_type=palace building=palace",
        "palace palais palast palacio palazzo palau paleis palac sarayi дворец",
    ),
    "fort": (
        "historic=fort,citadel castle_type=fortress",
        "fort fortress festung forteresse fortaleza fortezza forte citadel citadelle zitadelle",
    ),
    "town hall": (
        "amenity=townhall",
        "town_hall city_hall townhall -rathaus hotel_de_ville mairie ayuntamiento ajuntament "
        "municipio stadhuis radhus ratusz radnice camara_municipal prefeitura ратуша",
    ),
    "zoo": ("tourism=zoo", "-zoo tierpark tiergarten zoological_garden jardin_animalier zoologico"),
    "aquarium": ("tourism=aquarium", "aquarium acuario acquario aquario oceanarium oceanario"),
    "park": ("leisure=park", "-park parc parque parco парк"),
    "garden": (
        "leisure=garden",
        "garden gardens -garten jardin jardins jardines giardino giardini jardim -tuin ogrod сад",
    ),
    "square": (
        "place=square",
        "square -platz plaza piazza praca placa -plein namesti plac площадь",
    ),
    "market": (
        "amenity=marketplace",
        "market -markt marche mercado mercato mercat bazaar markthalle market_hall рынок",
    ),
    "gate": ("historic=city_gate", "gate -tor porte puerta porta -poort brama"),
    "tower": ("man_made=tower historic=tower", "tower -turm tour torre -toren wieza башня"),
    "bridge": ("man_made=bridge bridge=*", "bridge -brucke pont puente ponte -brug most мост"),
    "fountain": ("amenity=fountain", "fountain -brunnen fontaine fuente fontana fonte"),
    "monument": (
        "historic=monument,memorial tourism=artwork",
        "monument -denkmal monumento memorial statue statua estatua sculpture",
    ),
    "theatre": ("amenity=theatre", "theatre -theater teatro teatr divadlo"),
    "opera": ("theatre:genre=opera", "opera -oper opera_house opernhaus"),
    "casino": ("amenity=casino", "casino spielbank"),
    "cinema": ("amenity=cinema", "cinema kino cine"),
    "library": ("amenity=library", "library -bibliothek bibliotheque biblioteca bibliotheek"),
    "university": (
        "amenity=university",
        "university universitat universite universidad universita",
    ),
    "stadium": ("leisure=stadium", "stadium -stadion stade estadio stadio"),
    "baths": (
        "amenity=public_bath,spa leisure=water_park,sauna,spa",
        "baths bath spa therme thermen thermes terme termas thermal_baths furdo",
    ),
    "beach": ("natural=beach", "beach -strand plage playa spiaggia praia platja"),
    "harbour": ("leisure=marina harbour=*", "harbour harbor port -hafen puerto porto marina"),
    "lake": ("natural=water", "lake lac lago weiher llac estany"),
    "hill": ("natural=peak,hill", "hill mount mountain mont monte peak pic"),
    "waterfall": (
        "waterway=waterfall natural=waterfall",
        "waterfall falls -wasserfall cascade cascada",
    ),
    "viewpoint": (
        "tourism=viewpoint",
        "viewpoint lookout aussichtspunkt mirador miradouro belvedere",
    ),
    "lighthouse": ("man_made=lighthouse", "lighthouse leuchtturm phare faro farol"),
    "cemetery": (
        "landuse=cemetery amenity=grave_yard",
        "cemetery -friedhof cimetiere cementerio cimitero cemiterio",
    ),
    "station": (
        "railway=station,halt amenity=bus_station",
        "station train_station railway_station -bahnhof gare estacion stazione estacao stn",
    ),
    "main station": (
        "",
        "hauptbahnhof hbf main_station central_station main_train_station gare_centrale "
        "stazione_centrale centraal_station",
    ),
    "airport": ("aeroway=aerodrome", "airport flughafen aeroport aeropuerto aeroporto"),
    "hotel": (
        "tourism=hotel,hostel,guest_house,motel,apartment",
        "hotel hostel hostal albergo pension guesthouse guest_house",
    ),
    "restaurant": (
        "amenity=restaurant,fast_food,food_court",
        "restaurant ristorante restaurante trattoria osteria pizzeria brasserie bistro gasthaus",
    ),
    "cafe": ("amenity=cafe,ice_cream shop=bakery,pastry", "cafe caffe coffee bakery gelateria"),
    "bar": ("amenity=bar,pub,biergarten,nightclub", "bar pub inn tavern kneipe"),
    "shop": (
        "shop=*",
        "shop store outlet factory_outlet factory_shop werksverkauf fabrikverkauf boutique mall "
        "shopping_centre shopping_center centre_commercial",
    ),
    "street": ("", "street -strasse str rue calle via rua carrer -straat ulica улица"),
    "road": ("", "road rd"),
    "avenue": ("", "avenue ave av avenida avinguda -allee"),
    "boulevard": ("", "boulevard blvd bd"),
}
#: People use the words of one group for each other.
RELATED_KINDS = (
    ("cathedral", "church", "basilica", "chapel", "abbey"),
    ("temple", "shrine"),
    ("museum", "gallery"),
    ("castle", "palace", "fort"),
    ("park", "garden"),
    ("square", "market"),
    ("theatre", "opera"),
    ("station", "main station"),
    ("restaurant", "cafe", "bar"),
)
#: A town has one that matters, so `the zoo` says enough.
SINGULAR_KINDS = {
    *(
        "cathedral",
        "basilica",
        "abbey",
        "synagogue",
        "castle",
        "palace",
        "fort",
        "town hall",
        "zoo",
    ),
    *("aquarium", "opera", "casino", "stadium", "baths", "harbour", "lighthouse", "station"),
    *("main station", "airport", "market"),
}
EATING_KINDS = {"restaurant", "cafe", "bar"}
STREET_KINDS = {"street", "road", "avenue", "boulevard"}

#: Further words that are translated when a name is. The first of each line stands for the others.
TRANSLATIONS = (
    "st saint sankt sint san santa santo sant sainte ste sao",
    "treasury -schatzkammer tresor tesoro tesouro",
    "old alt alte alter altes vieux vieille viejo vieja vecchio vecchia velho velha oude stare",
    "new neu neue neuer neues nouveau nouvelle nuevo nueva nuovo nuova novo nova nieuwe",
    "great grand grande gran gross grosse grosser grosses grote",
    "little small klein kleine kleiner petit petite piccolo pequeno",
    "royal real reale koniglich konigliche koninklijk",
    "prince princes princier principe furst",
    "princess princesse principessa princesa",
    "national nationale nationales nacional nazionale",
    "municipal city stadt municipale stadtisches stedelijk",
    "old_town altstadt old_city vieille_ville casco_antiguo centro_storico stare_miasto",
    "art arts kunst arte artes arti",
    "fine beaux belle bellas belas",
    "modern moderne moderno moderna",
    "contemporary contemporain contemporaneo contemporanea zeitgenossische",
    "history historical historic geschichte historisches histoire historia storia",
    "natural naturelle naturale natur naturkunde",
    "science sciences wissenschaft ciencia ciencias scienza",
    "archaeological archaeology archaologisches archeologique arqueologico archeologico",
    "botanical botanic botanischer botanique botanico botanica",
    "maritime naval marittimo maritimo schifffahrt",
    "japanese japanischer japonais japones giapponese",
    "chinese chinesischer chinois chino cinese",
    "english englischer anglais ingles inglese",
    "jewish judisches judischer juif judio ebraico joods",
    "roman romisch romisches romain romano romana",
    "exotic exotique exotico esotico",
    "newspaper zeitung",
    "chocolate schokolade schokoladen chocolat cioccolato",
    "toy toys spielzeug jouet juguete",
    "car cars auto automobile automobiles voitures",
    "stamp stamps timbres briefmarken",
    "coin coins monnaies munzen",
    "rose roses rosen",
    "house -haus maison casa -huis",
    "centre center zentrum centro centrum",
    "north nord norte noord",
    "south sud sur zuid",
    "west ouest oeste ovest",
    "east ost este oost",
    "our_lady notre_dame nuestra_senora nossa_senhora liebfrauen",
    "mary marys maria marie marien",
    "peter peters pierre pedro pietro petri pere",
    "paul pauls pablo paolo paulo",
    "john johns johann johannes jean juan giovanni joao joan",
    "james jakob jacques giacomo",
    "stephen stephens stephan etienne esteban stefano esteve",
    "nicholas nikolaus nicolas nicola nikolai",
    "michael michaels michel miguel michele miquel",
    "mark marks markus marc marcos marco",
    "george georges georg jorge giorgio jordi",
    "charles karl karls carlos carlo",
)
#: They tell no two names apart.
FILLERS = (
    "the of and at in on a an der die das des dem den zum zur zu am im und fur von van het de du la "
    "le les l d et au aux el los las del y il lo gli della delle dei degli di da do dos e o s"
)
