"""What the columns of the table of jobs can be, with the headers that planners and ERP systems give them."""

from dataclasses import replace

from app.tables.columns.layout import Layout, Role


def _numbered(spellings: str) -> str:
    """`Order no` comes before `Order`, which beside it may be a description."""
    forms = ["{} no", "{} nr", "{} number", "{}nummer", "{}snummer", "{}snr", "{} id", "{} code"]
    forms += ["no {}", "n {}", "no de {}", "no d'{}", "numero {}", "numero de {}", "code {}", "{}", "{} name"]
    return ",".join(form.format(word.strip()) for word in spellings.split(",") for form in forms)


_ORDERS = _numbered(
    "production order, prod order, manufacturing order, shop order, fertigungsauftrag,"
    "ordre de fabrication, orden de fabricación, orden de producción, work order, job, mo, wo, of, fa,"
    "order, auftrag, ordre, orden, commande, pedido"
)
_PER_PIECE = (
    "cycle time, unit time, piece time, stückzeit, taktzeit, zykluszeit, te, temps unitaire,"
    "temps de cycle, tiempo unitario, tiempo de ciclo"
)
_FOR_THE_JOB = "total time, total duration, gesamtzeit, auftragszeit, temps total, tiempo total"
PIECES_BY_HEADER = {_PER_PIECE: 1, _FOR_THE_JOB: 0}

JOB = Role(
    "job", f"job, job id, id, {_ORDERS}, reference, referenz, referencia", "Job or order", takes_aside=True
)
STAGE1 = Role(
    "stage1",
    label="Time on a stage-1 machine",
    timed=True,
    patterns=(r"stage[\s_-]*1(?:[\s_-]*times?)?\s*[:：]\s*(.*)", r"stage[\s_-]*1[\s_-]+(.+)"),
)
STAGE2_TIME = Role(
    "stage2_time",
    "stage2, test time, testing time, test duration, inspection time, prüfzeit, prüfdauer, testzeit,"
    "temps de test, temps de contrôle, tiempo de prueba, tiempo de ensayo",
    "Time at stage 2",
    timed=True,
    takes_aside=True,
)
STAGE2 = Role(
    "stage2",
    label="Time on one stage-2 machine",
    timed=True,
    patterns=(r"stage[\s_-]*2(?:[\s_-]*times?)?\s*[:：]\s*(.+)",),
)
OPERATION = Role(
    "operation",
    _numbered(
        "sequence, seq, operation sequence, operation seq, oper seq, op seq, operation, op, oper, opr,"
        "operation/activity, activity, step, routing step, vorgang, vrg,"
        "arbeitsgang, ag, afo, phase, operación, fase, work order, arbeitsauftrag, ordre de travail,"
        "orden de trabajo"
    ),
    "Operation",
    takes_aside=True,
)
STAGE = Role("stage", "stufe, étape, etapa", "Stage, 1 or 2")
MACHINE = Role(
    "machine",
    _numbered(
        "machine, machine center, maschine, máquina, work center, work centre, work ctr, wc, workstation,"
        "arbeitsplatz, arbplatz, arbpl, poste de travail, poste de charge, centre de charge, poste,"
        "centro de trabajo, puesto de trabajo, resource, resource group, ressource, recurso"
    )
    + ", no, nr",
    "Work centre",
    takes_aside=True,
)
TIME = Role(
    "time",
    f"{_FOR_THE_JOB}, processing time, process time, machine time, run time, operation time, {_PER_PIECE},"
    "expected duration, expected time required, expected time, planned time, standard time, std time,"
    "duration, bearbeitungszeit, maschinenzeit, vorgabezeit, erwartete dauer, dauer, zeit,"
    "temps d'exécution, temps machine, temps opératoire, temps de traitement, durée prévue,"
    "durée attendue, durée, temps, tiempo de ejecución, tiempo ejecución, tiempo de proceso,"
    "tiempo de máquina, duración esperada, duración prevista, duración, tiempo, run, processing",
    "Time of the operation",
    timed=True,
    takes_aside=True,
)
SETUP_TIME = Role(
    "setup_time",
    "setup, rüstzeit, rüsten, tr, temps de réglage, temps de préparation, réglage, tiempo de preparación,"
    "tiempo preparación, preparación",
    "Set-up time, added once",
    timed=True,
    takes_aside=True,
)
UNIT = Role("unit", label="Unit of a time")
QUANTITY = Role(
    "quantity",
    "qty, operation quantity, op qty, order quantity, order qty, quantity to produce, qty to manufacture,"
    "input quantity, planned quantity, planned qty, target quantity, pieces, pcs, menge, vorgangsmenge,"
    "auftragsmenge, sollmenge, stückzahl, stück, anzahl, zu produzierende menge, quantité, qté,"
    "quantité à produire, cantidad, cant, cantidad a producir, piezas, unidades, units, lot size,"
    "batch size, losgröße, run qty, prod qty",
    "Quantity",
    takes_aside=True,
)
BASE_QUANTITY = Role(
    "base_quantity",
    "base qty, basismenge, quantité de base, cantidad base",
    "Pieces that a time is for",
    takes_aside=True,
)
DUE = Role(
    "due",
    "due date, date due, due at, due by, deadline, delivery date, expected delivery date, promised date,"
    "required date, need date, need by, required by, req by, req due date,"
    " ship date, basic finish date, basic fin date, fälligkeitsdatum,"
    "fälligkeit, fällig, fällig am, liefertermin, lieferdatum, eckendtermin, eckende, endtermin, termin,"
    "frist, échéance, date d'échéance, date limite, délai, date de livraison, fecha de entrega,"
    "fecha entrega, fecha límite, fecha de vencimiento, fecha vencimiento, vencimiento, entrega, due time",
    "Due date",
    timed=True,
)
WEIGHT = Role("weight", "tardiness weight, lateness weight, penalty, gewichtung", "Weight of lateness")
PRIORITY = Role("priority", "prio, priorität, priorité, prioridad, urgency", "Priority", takes_aside=True)
FAMILY = Role(
    "family",
    "setup family, product family, setup group, familie, rüstfamilie, rüstgruppe, famille, familia",
    "Set-up family",
)
RESOURCES = Role("resources", "resource", "Resources")
DEMAND = Role("demand", label="Units of a resource", patterns=(r"demands?\s*[:：]\s*(.+)",))
RELEASE = Role(
    "release",
    "release date, release time, earliest start, earliest start date, not before, ready time,"
    "frühester start, frühester beginn, début au plus tôt, inicio más temprano",
    "Earliest start",
    timed=True,
)
WAIT = Role(
    "wait",
    "wait time, waiting time, cooling time, liegezeit, wartezeit, temps d'attente, tiempo de espera",
    "Wait before stage 2",
    timed=True,
)
_STATE = [
    Role("stage1_done", label="Share of stage 1 that is done"),
    Role("stage2_done", label="Share of stage 2 that is done"),
    Role("preemptive", label="May be split"),
    Role("may_pause", label="May pause"),
    Role("running_on", label="Running on"),
]
_OF_A_JOB = [
    QUANTITY,
    BASE_QUANTITY,
    DUE,
    WEIGHT,
    PRIORITY,
    FAMILY,
    RELEASE,
    WAIT,
    RESOURCES,
    DEMAND,
    *_STATE,
]

ROLES = [JOB, STAGE1, STAGE2_TIME, STAGE2, OPERATION, STAGE, MACHINE, TIME, SETUP_TIME, UNIT, *_OF_A_JOB]
ROW_A_JOB = Layout(
    [JOB, STAGE1, STAGE2_TIME, STAGE2, *_OF_A_JOB],
    [["job"], ["stage1"], ["stage2_time", "stage2"]],
    "job, stage1:M1, stage1:M2, stage2_time, resources",
)
# Here `ID` may number the row, and comes last.
_ORDER = replace(JOB, spellings=f"{_ORDERS}, reference, referenz, referencia, id")
ROW_AN_OPERATION = Layout(
    [_ORDER, OPERATION, STAGE, MACHINE, TIME, SETUP_TIME, STAGE2_TIME, *_OF_A_JOB],
    [["job"], ["machine"], ["time"]],
    "order, operation, work centre, time",
)
