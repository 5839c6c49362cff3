### Spanish. Model-translated from en.ftl, and not checked by a native speaker.

## The language itself

language-name = Español
digit-group-separator = .
comma = {", "}
question-mark = ?

## Every page

skip = Saltar al contenido
ways-to-search = Formas de buscar
advanced = Avanzada
browse = Índices
new-titles = Novedades
command = Comandos
lists = Listas
account = Cuenta
library-links = Enlaces de la biblioteca
by-carrel = Catálogo de Carrel
course-reserves = Bibliografía de curso
suggest-a-book = Sugerir un libro
staff = Personal
search-the-catalogue = Buscar en el catálogo
search-placeholder = Título, autor, materia
search = Buscar
pages = Páginas
previous = Anterior
next = Siguiente
go = Ir
more = Más
none = No hay.
table = Tabla
titles = { $count ->
    [one] { $count } título
   *[other] { $count } títulos
    }
records = { $count ->
    [one] { $count } registro
   *[other] { $count } registros
    }
start-again = Volver a empezar
not-found = No se ha encontrado.
refused = No se ha podido hacer: { $reason }

## Home, advanced search, browsing and new titles

catalogue = Catálogo
welcome = ¿Qué busca?
welcome-count = { $count ->
    [one] Busque en { $count } título. Basta con medio título y un apellido.
   *[other] Busque en { $count } títulos. Basta con medio título y un apellido.
    }
catalogue-empty = El catálogo está vacío. Los registros aparecerán aquí en cuanto se carguen.
everything = Todo
lately-added = Añadidos recientemente
more-new-titles = Más novedades, por materia
advanced-search = Búsqueda avanzada
advanced-explained = Rellene los campos que quiera. Las palabras se buscan tal cual: use "comillas" para una frase y * para cualquier terminación.
any = Cualquiera
browse-names = Nombres
browse-subjects = Materias
browse-titles = Títulos
browse-shelf = Estantería
start-at = Empezar en
names-placeholder = Apellido, nombre
shelf-placeholder = QA76, 599.7 o A 13.2:
nothing-filed = No hay nada a partir de aquí.
see = véase
new-explained = Las últimas incorporaciones al catálogo, por materia.
new-on-subject = Las últimas incorporaciones sobre { $subject }, por materia.
only-on = Solo sobre
a-subject = Una materia
show = Mostrar
other-subjects = Otras materias

## Results

results-title = Resultados
results = { $count ->
    [one] { $count } resultado
   *[other] { $count } resultados
    }
in-works = { $count ->
    [one] en { $count } obra
   *[other] en { $count } obras
    }
editions = { $count ->
    [one] { $count } edición
   *[other] { $count } ediciones
    }
nothing-found = Sin resultados
nothing-has-all = Nada contiene todas estas palabras
sort-by = Ordenar por
sort = Ordenar
sort-relevance = Relevancia
sort-date = Fecha, más reciente primero
sort-oldest = Fecha, más antigua primero
sort-title = Título
sort-author = Autor
sort-call-number = Signatura
sort-newest = Lo último en llegar
refine = Afinar
results-for = Estos son los resultados de
search-instead = Buscar en su lugar
did-you-mean = ¿Quería decir
too-many-words = Solo se han buscado las primeras 64 palabras.
including-under = Se incluyen los libros bajo
catalogues-form = la forma que usa el catálogo.
remove-limit = Quitar el filtro
more-about = Más sobre
take-a-limit-off = Quite algún filtro.
may-be-below = El título puede estar entre los siguientes, quizá en otra edición.
no-such-number = Ningún registro tiene este número; pruebe con el título.
not-held = Parece que la biblioteca no lo tiene.
suggest-purchase = Sugerir su compra
watch-for-it = Avisarme cuando llegue
or-look-through = O recorra:
partial-matches = Títulos con algunas de sus palabras
lacks = Falta:
page-of = Página { $count } de { $total }
print-or-download = Imprimir o descargar como bibliografía
combine-or-exclude = Combinar o excluir
decade = Década de { $year }
year-from = Desde
year-to = Hasta
year-from-long = Desde el año
year-to-long = Hasta el año
from-year = Desde { $year }
until-year = Hasta { $year }
limit = Filtrar
editions-of-one-work = Ediciones de una obra
back-to-results = Volver a los resultados
commonest-first = Más frecuentes primero
a-to-z = De la A a la Z
look-for = Buscar
no-such-value = Los resultados no tienen ese valor.
exclude = Excluir
show-any-ticked = Mostrar títulos con cualquiera de los marcados

## Where a title is

no-title = {"[Sin título]"}
on-the-shelf = Disponible
on-the-shelf-not-for-loan = Disponible, no se presta
some-on-the-shelf = { $count } de { $total } disponibles
no-longer-held = Ya no está en la colección
other-locations = { $count ->
    [one] y { $count } ubicación más
   *[other] y { $count } ubicaciones más
    }
item-on-loan = prestado
item-held-for-a-patron = reservado para un lector
item-not-available = no disponible
item-missing = no localizado
item-lost = perdido
item-withdrawn = dado de baja
item-due = vence el { $day }
item-not-for-loan = no se presta
where-to-find = Dónde encontrarlo
not-on-shelf-yet = Aún no está en la estantería.
more-to-come = Llegarán más ejemplares.
held = Fondos
held-at = Fondos en { $place }
shelved-with = Colocado con
no-longer-has-copy = La biblioteca ya no tiene ningún ejemplar.
lists-no-copy = El registro no indica ejemplares. Consulte a la biblioteca.
on-short-loan-for = En préstamo corto para

## A record

result-of = { $count } de { $total }
all-editions = Las { $count } ediciones de esta obra
in-the-series = En la serie
series-count = { $count ->
    [one] La biblioteca tiene { $count } título de esta serie.
   *[other] La biblioteca tiene { $count } títulos de esta serie.
    }
sort-and-refine = Ordenarlos y filtrarlos
more-like-this = Títulos parecidos
nearby = Cerca en la estantería
walk-the-shelf = Recorrer la estantería
cite = Citar
check-citations = Se generan a partir del registro del catálogo. Compruébelas con la portada.
marc-view = Vista MARC
back-to-record = Volver al registro
download = Descargar { $format }
marc-left-out = Se omiten los campos locales e internos.
bibliography = Bibliografía
only-the-first-titles = Solo los primeros resultados
citation-style = Estilo
with-call-numbers = Con signaturas
spreadsheet = Hoja de cálculo

## Subjects and names

explore-subjects = Explorar materias
explore-explained = Elija un término de cualquier nivel. Los otros cuatro mostrarán lo que lo acompaña.
explore-words = Con las palabras
explore-these = Explorar sus materias
see-titles = { $count ->
    [one] Ver { $count } título
   *[other] Ver los { $count } títulos
    }
broader = Más general
narrower = Más específico
see-also = Véase también
subdivisions = Subdivisiones
associated-topics = Temas asociados
associated-names = Nombres asociados
related-headings = Encabezamientos relacionados
variants = Otras formas:
works-by = Sus obras
works-about = Obras sobre este tema

## Lists

your-lists = Sus listas
lists-explained = Marque títulos en cualquier resultado para guardarlos en una lista.
first-list-name = Mi lista
add-ticked = Añadir los marcados a una lista
add-to-list = Añadir a una lista
add = Añadir
new-list = Nueva lista
or-new-list = O una lista nueva
start-list = Crear
this-list = Esta lista
list-empty = Esta lista no tiene títulos.
list-name = Nombre de la lista
rename = Cambiar el nombre
remove-ticked = Quitar los marcados
print-or-cite = Imprimir o citar
back-to-list = Volver a la lista
go-back = Volver adonde estaba
share = Compartir con un enlace
shared = Compartida
not-shared = Esta lista es privada.
shared-explained = Quien tenga este enlace puede leer la lista:
shared-by-a-reader = Un lector ha hecho y compartido esta lista.
stop-sharing = Dejar de compartir
your-email = Su correo electrónico
mail-list = Enviármela
list-in-browser = Sin cuenta, una lista queda ligada a este navegador y se guarda 180 días desde el último cambio.
only-this-browser = En este navegador
sign-in-to-keep = Inicie sesión para guardar listas en su cuenta
keep-in-account = Guardarla en mi cuenta
delete-list = Eliminar esta lista
delete-for-good = Eliminarla definitivamente
list-done-added = Añadido a esta lista.
list-done-changed = La lista se ha guardado.
list-done-mailed = La lista va de camino.
list-done-confirm = Le hemos enviado un enlace. Recibirá la lista cuando confirme con él su dirección.
list-mail-subject = Su lista: { $name }
confirm-address = Confirme su dirección
confirm-address-text = Le enviaremos su lista y las demás que pida.
confirm-address-request =
    Alguien nos ha pedido enviar una lista de títulos a esta dirección.
    Si ha sido usted, confírmelo en el plazo de un día:
address-confirmed = Su dirección está confirmada
address-confirmed-text = La lista va de camino.

## Following

follow-search = Seguir esta búsqueda
follow-author = Seguir a este autor
follow-subject = Seguir esta materia
follow-series = Seguir esta serie
preview-and-options = Vista previa y opciones
tell-me = Avisarme de las novedades
watched-as-typed = Seguiremos estas palabras tal como las ha escrito.
how-often = Con qué frecuencia
daily = Cada día
weekly = Cada semana
make-daily = Pasar a diario
make-weekly = Pasar a semanal
for-how-long = Durante cuánto tiempo
every-match = Cada novedad, hasta que lo cancele
only-the-first = { $count ->
    [one] Solo la primera: espero un título, { $count } día como máximo
   *[other] Solo la primera: espero un título, { $count } días como máximo
    }
email = Correo electrónico
tell-me-by-email = Avisarme por correo
feed-instead = Prefiero un canal web
confirmation-explained = Primero le pediremos que confirme la dirección, que no usaremos para nada más. Cada mensaje incluye un enlace para darse de baja.
no-confirmation-needed = La dirección de su cuenta no necesita confirmación. Cada mensaje incluye un enlace para darse de baja.
sign-in-to-skip = Inicie sesión para seguir con un clic
preview = Lo que habría enviado últimamente
preview-explained = Las últimas coincidencias llegadas en los últimos { $count } días.
preview-empty = No ha llegado nada que coincida en los últimos { $count } días.
now-following = Ahora sigue: { $search }
check-your-mail = Revise su correo
check-your-mail-text = Le hemos enviado un enlace. Los avisos empezarán cuando confirme con él su dirección.
confirm = Confirmar
confirm-search = Confirme su búsqueda
confirm-search-text = Le escribiremos sobre los nuevos títulos que coincidan con: { $search }
confirm-search-request =
    Alguien nos ha pedido escribir a esta dirección sobre los nuevos títulos de una búsqueda.
    Si ha sido usted, confírmelo en el plazo de { $count } días:
confirm-search-otherwise = Si no, no haga nada y no recibirá avisos.
stop-all = Cancelar todos los avisos
stop-all-text = Esto elimina sus búsquedas y olvidaremos su dirección.
stop-them = Cancelarlos
stopped = Cancelados
stopped-text = No recibirá más avisos.
your-searches = Sus búsquedas
searches-bookmark = Guarde esta página en favoritos y no comparta su dirección: quien la tenga puede leer y eliminar estas búsquedas.
search-number = Búsqueda { $number }
standing-unconfirmed = pendiente de confirmar la dirección
standing-followed = seguida desde el { $day }
standing-waiting = en espera hasta el { $day }
standing-found = encontrado el { $day }
standing-out-of-date = caducada desde el { $day }
reported-so-far = { $count ->
    [one] { $count } registro hasta ahora
   *[other] { $count } registros hasta ahora
    }
remove = Eliminar
feed = Canal web
feed-explained = Añada esta dirección a un lector de canales:
feed-title = Novedades en { $name }
all-matched = Todos los registros encontrados, para imprimir
matched-records = Registros encontrados
nothing-matched = Aún no hay coincidencias.
new-matches = { $count ->
    [one] { $count } novedad
   *[other] { $count } novedades
    }
not-found-in-time = No encontrado a tiempo
digest-heading = { $news } (búsqueda { $number })
digest-new-titles = { $count ->
    [one] { $count } título nuevo para sus búsquedas
   *[other] { $count } títulos nuevos para sus búsquedas
    }
digest-searches-ended = Algunas de sus búsquedas han terminado
digest-more-searches = Otras { $count } búsquedas suyas tienen novedades
digest-all = Los { $count }
digest-ended = Esta búsqueda ha terminado.
digest-ended-in-vain = Esta búsqueda ha terminado. Puede volver a guardarla.
digest-out-of-date = Esta búsqueda ha caducado. El libro puede pasar a catalogación original.
digest-own-page = Sus búsquedas y su canal
digest-stop = Cancelar todos estos mensajes

## The command page. The commands themselves are English.

command-search = Búsqueda por comandos
searching-only = Se busca solo en { $file }.
result-stack = Pila de resultados
enter = Ejecutar
keep-request = Guardar esta búsqueda
record-of = Registro { $count } de { $total }
previous-record = Registro anterior
next-record = Registro siguiente
see-all-with-facets = Ver todo, con filtros
the-commands = Los comandos
command-taken-back = No se han encontrado registros, así que se ha deshecho.
command-at-bottom = Este es el resultado del FIND; no hay otro anterior.
command-shown-whole = Aquí el registro se muestra entero. +B y -B cambian de registro.
command-scratch = Elimine una búsqueda en su página de búsquedas. Su dirección se mostró al guardarla y figura al final de cada aviso.

## Reserves and suggestions

reserves-search = Curso, docente o título
taught-by = Impartido por { $name }.
reserve-terms = { $count ->
    [one] Se prestan por { $count } día cada vez, hasta el { $day }.
   *[other] Se prestan por { $count } días cada vez, hasta el { $day }.
    }
no-such-course = Ningún curso actual tiene esa lista.
suggestion-explained = Díganos qué debería tener la biblioteca. Solo el personal ve quién lo ha sugerido.
suggestion-isbn = ISBN, si lo conoce
year = Año
suggestion-why = Por qué hace falta
your-name = Su nombre
your-department = Su departamento
suggestion-email = Correo, para avisarle de su llegada
suggest-it = Sugerirlo
suggestion-thanks = Gracias. Figura entre sus solicitudes.
in-the-catalogue = En el catálogo
in-process = En proceso
where = Dónde
wanted-all-the-same = Se quiere de todos modos
your-request = Su solicitud
now = Estado
request-since = Desde
request-state = Ha estado
request-bookmark = Guarde esta página para seguir su curso. Quien tenga su dirección puede leerla.

## A patron's account

your-account = Su cuenta
card-number = Número de carné
password = Contraseña
sign-in = Iniciar sesión
sign-out = Cerrar sesión
no-password = ¿No tiene contraseña o la ha olvidado?
mail-me-a-link = Enviarme un enlace
link-sent = Si la biblioteca tiene un correo para ese carné, se le ha enviado un enlace. Si no llega, pregunte en el mostrador.
choose-a-password = Elija una contraseña
password-length = De 8 caracteres o más
set-password = Guardarla
account-of = Cuenta de { $name }
card-good = Su carné es válido hasta el { $day }.
card-expired = Su carné era válido hasta el { $day }.
loans = Préstamos: { $count }
due = Vence
overdue-so-far = Vencido; { $amount } hasta ahora
recalled = Reclamado
renewals = { $count ->
    [one] { $count } renovación
   *[other] { $count } renovaciones
    }
renew = Renovar
lent-until = «{ $title }» vence el { $day }.
holds = Reservas
state = Estado
hold-in-queue = Número { $number } en la cola
hold-ready-until = Disponible hasta el { $day }
cancel = Cancelar
place-a-hold = Reservar
place-the-hold = Hacer la reserva
hold-explained = Cuando le toque, se le apartará un ejemplar y su cuenta lo indicará.
volume = Volumen
hold-placed = La reserva de «{ $title }» es la número { $number } de la cola.
hold-cancelled = Su reserva de «{ $title }» está cancelada.
owed = Pendiente de pago: { $amount }
fine-for = Concepto
fine-charged = Cargado
fine-open = Pendiente
requests = Solicitudes
no-requests = No ha pedido ningún libro.
standing-searches = Búsquedas que sigue
standing-search = Búsqueda
titles-reported = Títulos avisados
no-standing-searches = Aquí aparecen las que guarde con su correo electrónico.
history = Lo que ha tomado prestado
borrowed = Prestado el
history-empty = Nada todavía.
history-not-kept = La biblioteca olvida cada préstamo cuando se devuelve y se paga la multa, si la hay.
history-forget = Olvidarlo todo
history-keep = Guardar mi historial
history-kept = A partir de ahora se guardará lo que devuelva.
history-forgotten = Lo que ha devuelto se ha olvidado.
borrow-a-book = Tomar prestado un libro
borrowing-as = Préstamo a nombre de { $name }
borrow = Tomar prestado
scan-barcode = Escanee el código de barras del libro
finish-and-sign-out = Terminar y cerrar sesión

## Mail about loans and holds

mail-greeting = Hola, { $name }:
mail-not-asked = Si no lo ha pedido usted, no haga nada.
password-link = Elija su contraseña
password-link-text = Elija una contraseña para su cuenta de la biblioteca en el plazo de una hora:
hold-ready = Su reserva está disponible
hold-ready-text = Le espera en el estante de reservas hasta el { $day }:
hold-ended = Su reserva ha terminado
hold-expired-text = No se recogió a tiempo, así que su reserva ha terminado:
hold-hopeless-text = La biblioteca ya no tiene ningún ejemplar, así que su reserva ha terminado:
recall = Devuelva un libro, por favor
recall-text = La biblioteca lo necesita el { $day } a más tardar. No se puede renovar.
overdue = Préstamo vencido en la biblioteca
due-soon = Préstamo a punto de vencer
return-or-renew = Devuelva o renueve, por favor:
overdue-line = venció el { $day }; la multa es por ahora de { $amount }
due-soon-line = vence el { $day }

## Labels. The id is "label-" and the English label's words, in small letters with hyphens between them.
## A library can add its own.

label-availability = Disponibilidad
label-type = Tipo
label-language = Idioma
label-author = Autor
label-topic = Tema
label-place = Lugar
label-who-or-what-is-studied = Quién o qué se estudia
label-studied = Estudiado
label-aspect = Aspecto
label-form-or-approach = Forma o enfoque
label-location = Ubicación
label-subject = Materia
label-title = Título
label-publisher = Editorial
label-date = Fecha
label-shelf = Estantería
label-uniform-title = Título uniforme
label-other-title = Otro título
label-edition = Edición
label-published = Publicación
label-in = En
label-description = Descripción
label-series = Serie
label-summary = Resumen
label-contents = Contenido
label-note = Nota
label-access = Acceso
label-terms-of-use = Condiciones de uso
label-copyright = Derechos de autor
label-provenance = Procedencia
label-form = Forma
label-keywords = Palabras clave
label-also-by = Otros autores
label-related-title = Título relacionado
label-other-script = Otra escritura
label-call-number = Signatura
label-isbn = ISBN
label-issn = ISSN
label-card-number = Número de control de la LC
label-continues = Es continuación de
label-continues-in-part = Es continuación parcial de
label-supersedes = Sustituye a
label-supersedes-in-part = Sustituye en parte a
label-formed-by-the-union-of = Fusión de
label-absorbed = Absorbió a
label-absorbed-in-part = Absorbió en parte a
label-separated-from = Escindida de
label-continued-by = Continuada por
label-continued-in-part-by = Continuada en parte por
label-superseded-by = Sustituida por
label-superseded-in-part-by = Sustituida en parte por
label-absorbed-by = Absorbida por
label-absorbed-in-part-by = Absorbida en parte por
label-split-into = Dividida en
label-merged-with = Fusionada con
label-merged-to-form = Fusionada para formar
label-changed-back-to = Vuelve a ser
label-read-online = Leer en línea
label-related-resource = Recurso relacionado
label-book = Libro
label-serial = Publicación seriada
label-article = Artículo
label-map = Mapa
label-score = Partitura
label-audio = Grabación sonora
label-video = Vídeo
label-image = Imagen
label-software = Programa o datos
label-manuscript = Manuscrito
label-archive = Archivo
label-object = Objeto
label-thesis = Tesis
label-report = Informe
label-reprint = Separata
label-conference = Congreso
label-online = En línea
label-microform = Microforma
label-in-the-library = En la biblioteca
label-all-copies-out = Todos los ejemplares prestados
label-requested = Solicitado
label-on-order = Pedido
label-being-catalogued = En catalogación
label-overdue = Retraso
label-lost = Pérdida
label-charge = Cargo
label-all-new-titles = Todas las novedades
label-editions-of-record = ediciones del registro
label-or = o
label-not = sin
label-from = desde
label-until = hasta
label-to = a

## The languages of records, by their MARC codes. Others are named in English, unless a library adds them.

language-eng = Inglés
language-spa = Español
language-fre = Francés
language-ger = Alemán
language-ara = Árabe
language-ita = Italiano
language-por = Portugués
language-dut = Neerlandés
language-lat = Latín
language-rus = Ruso
language-pol = Polaco
language-swe = Sueco
language-chi = Chino
language-jpn = Japonés
language-kor = Coreano
language-vie = Vietnamita
language-hin = Hindi
language-urd = Urdu
language-per = Persa
language-tur = Turco
language-heb = Hebreo

## Refusals. The id is "error-" and the English words, as with labels.
## Others are shown in English, within "refused".

error-there-is-no-such-page = Esta página no existe.
error-there-is-no-such-record = Este registro no existe.
error-there-is-no-such-list = Esta lista no existe.
error-tick-some-titles-first = Marque antes algún título.
error-a-list-needs-a-name-of-up-to-100-characters = Una lista necesita un nombre de hasta 100 caracteres.
error-a-list-may-have-1-000-titles-at-most = Una lista puede tener 1.000 títulos como máximo.
error-one-person-may-have-50-lists-delete-one-first = Cada persona puede tener 50 listas; elimine antes alguna.
error-this-address-has-had-enough-mail-about-lists-today = Esta dirección ya ha recibido hoy bastantes mensajes sobre listas.
error-too-many-lists-have-been-mailed-from-here-try-again-in-an-hour = Se han enviado demasiadas listas desde aquí; vuelva a intentarlo en una hora.
error-too-many-searches-have-been-left-from-here-try-again-in-an-hour = Se han guardado demasiadas búsquedas desde aquí; vuelva a intentarlo en una hora.
error-that-is-not-an-e-mail-address-give-one-like-reader-example-org = Eso no es una dirección de correo; escriba una como reader@example.org.
error-this-link-has-been-used-or-is-too-old-ask-for-another = Este enlace ya se ha usado o ha caducado; pida otro.
error-the-card-or-the-password-is-wrong = El carné o la contraseña no son correctos.
error-books-are-lent-at-the-desk-here = Aquí los libros se prestan en el mostrador.
error-only-the-first-10-000-hits-can-be-paged-through-narrow-the-search = Solo se pueden recorrer los primeros 10.000 resultados; afine la búsqueda.
error-the-search-took-too-long-and-was-stopped-try-a-narrower-one-or-try-again-in-a-while = La búsqueda ha tardado demasiado y se ha detenido; pruebe una más concreta o inténtelo más tarde.
