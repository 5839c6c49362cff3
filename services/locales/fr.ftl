### French. Model-translated from en.ftl, and not checked by a native speaker.

## The language itself

language-name = Français
digit-group-separator = {"\u202F"}
comma = {", "}
question-mark = {"\u202F?"}

## Every page

skip = Aller au contenu
ways-to-search = Modes de recherche
advanced = Avancée
browse = Index
new-titles = Nouveautés
command = Commandes
lists = Listes
account = Compte
library-links = Liens de la bibliothèque
by-carrel = Catalogue par Carrel
course-reserves = Réserves de cours
suggest-a-book = Suggérer un livre
staff = Personnel
search-the-catalogue = Rechercher dans le catalogue
search-placeholder = Titre, auteur, sujet
search = Rechercher
pages = Pages
previous = Précédent
next = Suivant
go = OK
more = Plus
none = Il n’y en a pas.
table = Tableau
titles = { $count ->
    [one] { $count } titre
   *[other] { $count } titres
    }
records = { $count ->
    [one] { $count } notice
   *[other] { $count } notices
    }
start-again = Recommencer
not-found = C’est introuvable.
refused = Cela n’a pas pu se faire : { $reason }

## Home, advanced search, browsing and new titles

catalogue = Catalogue
welcome = Que cherchez-vous ?
welcome-count = { $count ->
    [one] Cherchez parmi { $count } titre. Un bout de titre et un nom suffisent.
   *[other] Cherchez parmi { $count } titres. Un bout de titre et un nom suffisent.
    }
catalogue-empty = Le catalogue est vide. Les notices paraîtront ici dès leur chargement.
everything = Tout
lately-added = Ajouts récents
more-new-titles = Autres nouveautés, par sujet
advanced-search = Recherche avancée
advanced-explained = Remplissez les champs voulus. Les mots sont cherchés tels quels : mettez des "guillemets" pour une expression et * pour toute terminaison.
any = Indifférent
browse-names = Noms
browse-subjects = Sujets
browse-titles = Titres
browse-shelf = Rayon
start-at = Commencer à
names-placeholder = Nom, prénom
shelf-placeholder = QA76, 599.7 ou A 13.2:
nothing-filed = Rien n’est classé à partir d’ici.
see = voir
new-explained = Les derniers ajouts au catalogue, par sujet.
new-on-subject = Les derniers ajouts sur { $subject }, par sujet.
only-on = Seulement sur
a-subject = Un sujet
show = Afficher
other-subjects = Autres sujets

## Results

results-title = Résultats
results = { $count ->
    [one] { $count } résultat
   *[other] { $count } résultats
    }
in-works = { $count ->
    [one] dans { $count } œuvre
   *[other] dans { $count } œuvres
    }
editions = { $count ->
    [one] { $count } édition
   *[other] { $count } éditions
    }
nothing-found = Aucun résultat
nothing-has-all = Rien ne contient tous ces mots
sort-by = Trier par
sort = Trier
sort-relevance = Pertinence
sort-date = Date décroissante
sort-oldest = Date croissante
sort-title = Titre
sort-author = Auteur
sort-call-number = Cote
sort-newest = Dernières arrivées
refine = Affiner
results-for = Voici les résultats pour
search-instead = Rechercher plutôt
did-you-mean = Vouliez-vous dire
too-many-words = Seuls les 64 premiers mots ont été cherchés.
including-under = Y compris les livres sous
catalogues-form = la forme retenue par le catalogue.
remove-limit = Retirer le filtre
more-about = En savoir plus sur
take-a-limit-off = Retirez un filtre.
may-be-below = Le titre est peut-être ci-dessous, dans une autre édition.
no-such-number = Aucune notice ne porte ce numéro ; essayez le titre.
not-held = La bibliothèque ne semble pas le posséder.
suggest-purchase = En suggérer l’achat
watch-for-it = Me prévenir de son arrivée
or-look-through = Ou parcourez :
partial-matches = Titres contenant certains de vos mots
lacks = Manque :
page-of = Page { $count } sur { $total }
print-or-download = Imprimer ou télécharger en bibliographie
combine-or-exclude = Combiner ou exclure
decade = Années { $year }
year-from = De
year-to = À
year-from-long = À partir de l’année
year-to-long = Jusqu’à l’année
from-year = Depuis { $year }
until-year = Jusqu’à { $year }
limit = Filtrer
editions-of-one-work = Éditions d’une œuvre
back-to-results = Retour aux résultats
commonest-first = Les plus fréquents d’abord
a-to-z = De A à Z
look-for = Chercher
no-such-value = Les résultats n’ont pas cette valeur.
exclude = Exclure
show-any-ticked = Afficher les titres ayant l’une des valeurs cochées

## Where a title is

no-title = {"[Sans titre]"}
on-the-shelf = En rayon
on-the-shelf-not-for-loan = En rayon, exclu du prêt
some-on-the-shelf = { $count } sur { $total } en rayon
no-longer-held = Retiré des collections
other-locations = { $count ->
    [one] et { $count } autre lieu
   *[other] et { $count } autres lieux
    }
item-on-loan = en prêt
item-held-for-a-patron = mis de côté pour un lecteur
item-not-available = indisponible
item-missing = manquant
item-lost = perdu
item-withdrawn = retiré
item-due = retour le { $day }
item-not-for-loan = exclu du prêt
where-to-find = Où le trouver
not-on-shelf-yet = Il n’est pas encore en rayon.
more-to-come = D’autres exemplaires sont attendus.
held = État de collection
held-at = État de collection : { $place }
shelved-with = Rangé avec
no-longer-has-copy = La bibliothèque n’en a plus d’exemplaire.
lists-no-copy = La notice n’indique aucun exemplaire. Renseignez-vous à la bibliothèque.
on-short-loan-for = En prêt court pour

## A record

result-of = { $count } sur { $total }
all-editions = Les { $count } éditions de cette œuvre
in-the-series = Dans la collection
series-count = { $count ->
    [one] La bibliothèque possède { $count } titre de cette collection.
   *[other] La bibliothèque possède { $count } titres de cette collection.
    }
sort-and-refine = Les trier et les filtrer
more-like-this = Titres voisins
nearby = À côté en rayon
walk-the-shelf = Parcourir le rayon
cite = Citer
check-citations = Ces références sont tirées de la notice. Vérifiez-les sur la page de titre.
marc-view = Affichage MARC
back-to-record = Retour à la notice
download = Télécharger en { $format }
marc-left-out = Les champs locaux et internes sont omis.
bibliography = Bibliographie
only-the-first-titles = Les premiers résultats seulement
citation-style = Style
with-call-numbers = Avec les cotes
spreadsheet = Tableur

## Subjects and names

explore-subjects = Explorer les sujets
explore-explained = Choisissez un terme à n’importe quel niveau. Les quatre autres montrent alors ce qui l’accompagne.
explore-words = Avec les mots
explore-these = Explorer leurs sujets
see-titles = { $count ->
    [one] Voir { $count } titre
   *[other] Voir les { $count } titres
    }
broader = Plus général
narrower = Plus précis
see-also = Voir aussi
subdivisions = Subdivisions
associated-topics = Thèmes associés
associated-names = Noms associés
related-headings = Vedettes associées
variants = Autres formes :
works-by = Ses œuvres
works-about = Œuvres sur ce sujet

## Lists

your-lists = Vos listes
lists-explained = Cochez des titres dans un résultat pour les garder dans une liste.
first-list-name = Ma liste
add-ticked = Ajouter les titres cochés à une liste
add-to-list = Ajouter à une liste
add = Ajouter
new-list = Nouvelle liste
or-new-list = Ou une nouvelle liste
start-list = Créer
this-list = Cette liste
list-empty = Cette liste est vide.
list-name = Nom de la liste
rename = Renommer
remove-ticked = Retirer les titres cochés
print-or-cite = Imprimer ou citer
back-to-list = Retour à la liste
go-back = Revenir où vous étiez
share = Partager par un lien
shared = Partagée
not-shared = Cette liste est privée.
shared-explained = Toute personne ayant ce lien peut lire la liste :
shared-by-a-reader = Cette liste a été faite et partagée par un lecteur.
stop-sharing = Ne plus partager
your-email = Votre adresse électronique
mail-list = Me l’envoyer
list-in-browser = Sans compte, une liste est liée à ce navigateur et gardée 180 jours après sa dernière modification.
only-this-browser = Dans ce navigateur
sign-in-to-keep = Connectez-vous pour garder vos listes
keep-in-account = La garder dans mon compte
delete-list = Supprimer cette liste
delete-for-good = La supprimer définitivement
list-done-added = Ajouté à cette liste.
list-done-changed = La liste est enregistrée.
list-done-mailed = La liste vous est envoyée.
list-done-confirm = Nous vous avons envoyé un lien. La liste suivra quand vous aurez confirmé votre adresse.
list-mail-subject = Votre liste : { $name }
confirm-address = Confirmez votre adresse
confirm-address-text = Nous vous enverrons alors votre liste, et toute autre que vous demanderez.
confirm-address-request =
    Quelqu’un nous a demandé d’envoyer une liste de titres à cette adresse.
    Si c’est vous, confirmez-le dans les 24 heures :
address-confirmed = Votre adresse est confirmée
address-confirmed-text = La liste vous est envoyée.

## Following

follow-search = Suivre cette recherche
follow-author = Suivre cet auteur
follow-subject = Suivre ce sujet
follow-series = Suivre cette collection
preview-and-options = Aperçu et options
tell-me = Me prévenir des nouveautés
watched-as-typed = Nous suivrons ces mots tels que vous les avez saisis.
how-often = À quel rythme
daily = Chaque jour
weekly = Chaque semaine
make-daily = Passer à quotidien
make-weekly = Passer à hebdomadaire
for-how-long = Pour combien de temps
every-match = Chaque nouveauté, jusqu’à ce que j’arrête
only-the-first = { $count ->
    [one] La première seulement : j’attends un titre, { $count } jour au plus
   *[other] La première seulement : j’attends un titre, { $count } jours au plus
    }
email = Courriel
tell-me-by-email = Me prévenir par courriel
feed-instead = Je préfère un flux
confirmation-explained = Nous vous demandons d’abord de confirmer l’adresse, qui ne sert à rien d’autre. Chaque message contient un lien pour arrêter.
no-confirmation-needed = L’adresse de votre compte n’a pas à être confirmée. Chaque message contient un lien pour arrêter.
sign-in-to-skip = Connectez-vous pour suivre en un clic
preview = Ce qui aurait été envoyé récemment
preview-explained = Les derniers titres arrivés depuis { $count } jours.
preview-empty = Aucun titre correspondant n’est arrivé depuis { $count } jours.
now-following = Vous suivez désormais : { $search }
check-your-mail = Consultez votre messagerie
check-your-mail-text = Nous vous avons envoyé un lien. Les alertes commenceront quand vous aurez confirmé votre adresse.
confirm = Confirmer
confirm-search = Confirmez votre recherche
confirm-search-text = Nous vous signalerons les nouveaux titres correspondant à : { $search }
confirm-search-request =
    Quelqu’un nous a demandé de signaler à cette adresse les nouveaux titres d’une recherche.
    Si c’est vous, confirmez-le sous { $count } jours :
confirm-search-otherwise = Sinon, ne faites rien : vous ne recevrez aucune alerte.
stop-all = Arrêter toutes les alertes
stop-all-text = Vos recherches seront supprimées et votre adresse oubliée.
stop-them = Les arrêter
stopped = Alertes arrêtées
stopped-text = Vous ne recevrez plus d’alertes.
your-searches = Vos recherches
searches-bookmark = Ajoutez cette page à vos favoris et gardez son adresse pour vous : elle permet de lire et de supprimer ces recherches.
search-number = Recherche { $number }
standing-unconfirmed = en attente de confirmation de l’adresse
standing-followed = suivie depuis le { $day }
standing-waiting = en attente jusqu’au { $day }
standing-found = trouvé le { $day }
standing-out-of-date = expirée depuis le { $day }
reported-so-far = { $count ->
    [one] { $count } notice à ce jour
   *[other] { $count } notices à ce jour
    }
remove = Supprimer
feed = Flux
feed-explained = Donnez cette adresse à un lecteur de flux :
feed-title = Nouveautés : { $name }
all-matched = Toutes les notices trouvées, à imprimer
matched-records = Notices trouvées
nothing-matched = Rien ne correspond pour l’instant.
new-matches = { $count ->
    [one] { $count } nouveauté
   *[other] { $count } nouveautés
    }
not-found-in-time = Non trouvé à temps
digest-heading = { $news } (recherche { $number })
digest-new-titles = { $count ->
    [one] { $count } nouveau titre pour vos recherches
   *[other] { $count } nouveaux titres pour vos recherches
    }
digest-searches-ended = Certaines de vos recherches sont terminées
digest-more-searches = { $count } autres de vos recherches ont du nouveau
digest-all = Les { $count }
digest-ended = Cette recherche est terminée.
digest-ended-in-vain = Cette recherche est terminée. Vous pouvez l’enregistrer de nouveau.
digest-out-of-date = Cette recherche a expiré. Le livre peut passer en catalogage original.
digest-own-page = Vos recherches et leur flux
digest-stop = Arrêter tous ces messages

## The command page. The commands themselves are English.

command-search = Recherche par commandes
searching-only = Recherche dans { $file } seulement.
result-stack = Pile de résultats
enter = Valider
keep-request = Garder cette requête
record-of = Notice { $count } sur { $total }
previous-record = Notice précédente
next-record = Notice suivante
see-all-with-facets = Tout voir, avec les facettes
the-commands = Les commandes
command-taken-back = Aucune notice trouvée : l’étape a été annulée.
command-at-bottom = C’est le résultat du FIND ; il n’y en a pas avant.
command-shown-whole = Ici une notice s’affiche en entier. +B et -B changent de notice.
command-scratch = Supprimez une recherche sur la page de vos recherches. Son adresse s’est affichée à l’enregistrement et termine chaque alerte.

## Reserves and suggestions

reserves-search = Cours, enseignant ou titre
taught-by = Enseigné par { $name }.
reserve-terms = { $count ->
    [one] Ils sont prêtés { $count } jour à la fois, jusqu’au { $day }.
   *[other] Ils sont prêtés { $count } jours à la fois, jusqu’au { $day }.
    }
no-such-course = Aucun cours actuel n’a une telle liste.
suggestion-explained = Dites-nous ce que la bibliothèque devrait avoir. Seul le personnel voit qui l’a suggéré.
suggestion-isbn = ISBN, si vous le connaissez
year = Année
suggestion-why = Pourquoi il est utile
your-name = Votre nom
your-department = Votre service
suggestion-email = Courriel, pour être prévenu de son arrivée
suggest-it = Le suggérer
suggestion-thanks = Merci. Il figure parmi vos demandes.
in-the-catalogue = Au catalogue
in-process = En traitement
where = Où
wanted-all-the-same = Il est souhaité malgré tout
your-request = Votre demande
now = État
request-since = Depuis
request-state = Étape
request-bookmark = Ajoutez cette page à vos favoris pour en suivre l’avancement. Toute personne ayant son adresse peut la lire.

## A patron's account

your-account = Votre compte
card-number = Numéro de carte
password = Mot de passe
sign-in = Se connecter
sign-out = Se déconnecter
no-password = Pas encore de mot de passe, ou oublié ?
mail-me-a-link = M’envoyer un lien
link-sent = Si la bibliothèque a une adresse pour cette carte, un lien y a été envoyé. S’il n’arrive pas, demandez à l’accueil.
choose-a-password = Choisissez un mot de passe
password-length = De 8 caractères ou plus
set-password = Enregistrer
account-of = Compte de { $name }
card-good = Votre carte est valable jusqu’au { $day }.
card-expired = Votre carte était valable jusqu’au { $day }.
loans = Prêts : { $count }
due = Échéance
overdue-so-far = En retard ; { $amount } à ce jour
recalled = Rappelé
renewals = { $count ->
    [one] { $count } prolongation
   *[other] { $count } prolongations
    }
renew = Prolonger
lent-until = « { $title } » est à rendre le { $day }.
holds = Réservations
state = État
hold-in-queue = Numéro { $number } dans la file
hold-ready-until = À retirer jusqu’au { $day }
cancel = Annuler
place-a-hold = Réserver
place-the-hold = Confirmer la réservation
hold-explained = Votre tour venu, un exemplaire est mis de côté pour vous et votre compte l’indique.
volume = Volume
hold-placed = La réservation de « { $title } » porte le numéro { $number } dans la file.
hold-cancelled = Votre réservation de « { $title } » est annulée.
owed = Dû : { $amount }
fine-for = Motif
fine-charged = Facturé
fine-open = Restant
requests = Demandes
no-requests = Vous n’avez demandé aucun livre.
standing-searches = Recherches suivies
standing-search = Recherche
titles-reported = Titres signalés
no-standing-searches = Celles que vous suivez avec votre adresse paraissent ici.
history = Vos emprunts passés
borrowed = Emprunté le
history-empty = Rien pour l’instant.
history-not-kept = La bibliothèque oublie chaque prêt une fois le document rendu et l’amende éventuelle réglée.
history-forget = Tout oublier
history-keep = Garder mon historique
history-kept = Ce que vous rendrez désormais sera gardé en mémoire.
history-forgotten = Ce que vous avez rendu est oublié.
borrow-a-book = Emprunter un livre
borrowing-as = Emprunt au nom de { $name }
borrow = Emprunter
scan-barcode = Scannez le code-barres du livre
finish-and-sign-out = Terminer et se déconnecter

## Mail about loans and holds

mail-greeting = Bonjour { $name },
mail-not-asked = Si vous n’avez rien demandé, ne faites rien.
password-link = Choisissez votre mot de passe
password-link-text = Choisissez dans l’heure un mot de passe pour votre compte :
hold-ready = Votre réservation est disponible
hold-ready-text = Ce document vous attend jusqu’au { $day } :
hold-ended = Votre réservation a pris fin
hold-expired-text = Ce document n’a pas été retiré à temps ; votre réservation a pris fin :
hold-hopeless-text = La bibliothèque n’en a plus d’exemplaire ; votre réservation a pris fin :
recall = Merci de rendre un livre
recall-text = La bibliothèque en a besoin pour le { $day }. Il ne peut pas être prolongé.
overdue = Retard à la bibliothèque
due-soon = Échéance proche à la bibliothèque
return-or-renew = Merci de rendre ou de prolonger :
overdue-line = était à rendre le { $day } ; l’amende est à ce jour de { $amount }
due-soon-line = est à rendre le { $day }

## Labels. The id is "label-" and the English label's words, in small letters with hyphens between them.
## A library can add its own.

label-availability = Disponibilité
label-type = Type
label-language = Langue
label-author = Auteur
label-topic = Thème
label-place = Lieu
label-who-or-what-is-studied = Personne ou objet étudié
label-studied = Étudié
label-aspect = Aspect
label-form-or-approach = Forme ou approche
label-location = Localisation
label-subject = Sujet
label-title = Titre
label-publisher = Éditeur
label-date = Date
label-shelf = Rayon
label-uniform-title = Titre uniforme
label-other-title = Autre titre
label-edition = Édition
label-published = Publication
label-in = Dans
label-description = Description
label-series = Collection
label-summary = Résumé
label-contents = Sommaire
label-note = Note
label-access = Accès
label-terms-of-use = Conditions d’utilisation
label-copyright = Droit d’auteur
label-provenance = Provenance
label-form = Forme
label-keywords = Mots-clés
label-also-by = Autres auteurs
label-related-title = Titre associé
label-other-script = Autre écriture
label-call-number = Cote
label-isbn = ISBN
label-issn = ISSN
label-card-number = Numéro de contrôle LC
label-continues = Suite de
label-continues-in-part = Suite partielle de
label-supersedes = Remplace
label-supersedes-in-part = Remplace en partie
label-formed-by-the-union-of = Fusion de
label-absorbed = A absorbé
label-absorbed-in-part = A absorbé en partie
label-separated-from = Scindé de
label-continued-by = Devient
label-continued-in-part-by = Devient en partie
label-superseded-by = Remplacé par
label-superseded-in-part-by = Remplacé en partie par
label-absorbed-by = Absorbé par
label-absorbed-in-part-by = Absorbé en partie par
label-split-into = Scindé en
label-merged-with = Fusionné avec
label-merged-to-form = Fusionné pour former
label-changed-back-to = Redevient
label-read-online = Lire en ligne
label-related-resource = Ressource associée
label-book = Livre
label-serial = Périodique
label-article = Article
label-map = Carte
label-score = Partition
label-audio = Enregistrement sonore
label-video = Vidéo
label-image = Image
label-software = Logiciel ou données
label-manuscript = Manuscrit
label-archive = Archives
label-object = Objet
label-thesis = Thèse
label-report = Rapport
label-reprint = Tiré à part
label-conference = Congrès
label-online = En ligne
label-microform = Microforme
label-in-the-library = À la bibliothèque
label-all-copies-out = Tous les exemplaires sortis
label-requested = Demandé
label-on-order = En commande
label-being-catalogued = En cours de catalogage
label-overdue = Retard
label-lost = Perte
label-charge = Frais
label-all-new-titles = Toutes les nouveautés
label-editions-of-record = éditions de la notice
label-or = ou
label-not = sauf
label-from = depuis
label-until = jusqu’à
label-to = à

## The languages of records, by their MARC codes. Others are named in English, unless a library adds them.

language-eng = Anglais
language-spa = Espagnol
language-fre = Français
language-ger = Allemand
language-ara = Arabe
language-ita = Italien
language-por = Portugais
language-dut = Néerlandais
language-lat = Latin
language-rus = Russe
language-pol = Polonais
language-swe = Suédois
language-chi = Chinois
language-jpn = Japonais
language-kor = Coréen
language-vie = Vietnamien
language-hin = Hindi
language-urd = Ourdou
language-per = Persan
language-tur = Turc
language-heb = Hébreu

## Refusals. The id is "error-" and the English words, as with labels.
## Others are shown in English, within "refused".

error-there-is-no-such-page = Cette page n’existe pas.
error-there-is-no-such-record = Cette notice n’existe pas.
error-there-is-no-such-list = Cette liste n’existe pas.
error-tick-some-titles-first = Cochez d’abord des titres.
error-a-list-needs-a-name-of-up-to-100-characters = Une liste doit avoir un nom de 100 caractères au plus.
error-a-list-may-have-1-000-titles-at-most = Une liste peut compter 1 000 titres au plus.
error-one-person-may-have-50-lists-delete-one-first = Chacun peut avoir 50 listes ; supprimez-en d’abord une.
error-this-address-has-had-enough-mail-about-lists-today = Cette adresse a reçu assez de messages de listes aujourd’hui.
error-too-many-lists-have-been-mailed-from-here-try-again-in-an-hour = Trop de listes ont été envoyées d’ici ; réessayez dans une heure.
error-too-many-searches-have-been-left-from-here-try-again-in-an-hour = Trop de recherches ont été enregistrées d’ici ; réessayez dans une heure.
error-that-is-not-an-e-mail-address-give-one-like-reader-example-org = Ce n’est pas une adresse électronique ; donnez-en une comme reader@example.org.
error-this-link-has-been-used-or-is-too-old-ask-for-another = Ce lien a servi ou a expiré ; demandez-en un autre.
error-the-card-or-the-password-is-wrong = La carte ou le mot de passe est incorrect.
error-books-are-lent-at-the-desk-here = Ici, les livres s’empruntent à l’accueil.
error-only-the-first-10-000-hits-can-be-paged-through-narrow-the-search = Seuls les 10 000 premiers résultats peuvent être parcourus ; affinez la recherche.
error-the-search-took-too-long-and-was-stopped-try-a-narrower-one-or-try-again-in-a-while = La recherche a été trop longue et a été arrêtée ; précisez-la ou réessayez plus tard.
