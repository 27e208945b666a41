"""What the columns of orders and routings can be, with the headers that planners and ERP systems use."""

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

# These may head the id of anything, also of a row or of a routing.
ANY_ID = "reference, referenz, referencia, id, item id, part id"

JOB = Role("job", f"job, job id, id, {_ORDERS}, {ANY_ID}", "Job or order", takes_aside=True)
JOB_PART = Role(
    "job_part",
    _numbered(
        "order line, order item, line, line item, position, pos, auftragsposition, ligne, línea, suffix"
    ),
    "Further part of the job's id",
    repeats=True,
    incidental=True,
)
ITEM = Role(
    "item",
    "item to manufacture, production item,"
    + _numbered("item, material, part, product, article, artikel, teil, teile, produit, artículo, producto")
    + ", sachnummer, sku, source no",
    "Item",
    incidental=True,
)
ITEM_PART = Role("item_part", label="Further part of the item's id", repeats=True)
ROUTING = Role(
    "routing",
    _numbered("routing, bom, bill of material, bill of materials, arbeitsplan, gamme, nomenclature"),
    "Id of the routing",
    incidental=True,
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
        "operation sequence, operation seq, oper seq, op seq, operation, op, oper, opr,"
        "operation/activity, oper/act, activity, step, routing step, vorgang, vrg,"
        "arbeitsgang, ag, afo, phase, operación, fase, work order, arbeitsauftrag, ordre de travail,"
        "orden de trabajo"
    ),
    "Operation",
    takes_aside=True,
)
SEQUENCE = Role(
    "sequence", _numbered("sequence, seq, folge, séquence, secuencia"), "Sequence", takes_aside=True
)
OPERATION_NAME = Role(
    "operation_name",
    "operation short text, opr short text, operation description, op description, op name, kurztext vorgang,"
    "vorgangskurztext, operation, short text, step name",
    "Name of the operation",
    incidental=True,
    of_an_operation=True,
)
STEP = Role("step", label="Time of a step on one work centre", timed=True, patterns=(r"step\s*[:：]\s*(.+)",))
STAGE = Role("stage", "stufe, étape, etapa", "Stage, 1 or 2")
MACHINE = Role(
    "machine",
    _numbered(
        "machine, machine center, maschine, máquina, work center, work centre, work ctr, wc, workstation,"
        "arbeitsplatz, arbplatz, arbpl, poste de travail, poste de charge, centre de charge, poste,"
        "centro de trabajo, puesto de trabajo, resource, resource group, ressource, recurso"
    )
    + ", oper work center, workstation type",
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
    "tiempo de máquina, duración esperada, duración prevista, duración, tiempo, run, processing,"
    "manual duration, default duration",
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
UNIT = Role("unit", label="Unit of a time", repeats=True)
QUANTITY = Role(
    "quantity",
    "original production quantity, quantity,"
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
    "Wait before the next operation",
    timed=True,
)
CUSTOMER = Role(
    "customer",
    "customer name," + _numbered("customer, kunde, kunden, client, cliente"),
    "Customer",
    incidental=True,
)
ATTRIBUTE = Role("attribute", label="Kept for the dispatch list", patterns=(r"attribute\s*[:：]\s*(.+)",))
AFTER = Role(
    "after", "after job, after order, predecessor order", "Jobs that must end first", incidental=True
)
DONE = Role("done", "percent complete", "Share of the operation that is done", incidental=True)
DONE_QUANTITY = Role(
    "done_quantity",
    "completed qty, completed quantity, total completed qty, qty completed, quantity completed, qty done,"
    "confirmed yield, finished quantity, rückgemeldete gutmenge, gutmenge",
    "Pieces that have passed the operation",
    takes_aside=True,
    incidental=True,
    of_an_operation=True,
)
STATUS = Role(
    "status",
    "operation status, status, state, system status, systemstatus, statut, estado",
    "Status, such as Finished",
    incidental=True,
    of_an_operation=True,
)
_STATE = [
    Role("stage1_done", label="Share of stage 1 that is done"),
    Role("stage2_done", label="Share of stage 2 that is done"),
    Role("running_on", label="Running on"),
]
_PROGRESS = [DONE, DONE_QUANTITY, STATUS]
_PIN = [Role("pin_machine", label="Pinned to a machine"), Role("pin_start", label="Pinned start", timed=True)]
_NEEDS = [
    WAIT,
    RESOURCES,
    DEMAND,
    Role("preemptive", label="May be split"),
    Role("may_pause", label="May pause"),
]
_KEYS = [ITEM, ITEM_PART, ROUTING]
_OF_A_JOB = [JOB_PART, *_KEYS, QUANTITY, DUE, WEIGHT, PRIORITY, FAMILY, RELEASE, AFTER, CUSTOMER, ATTRIBUTE]
_STAGES = [STAGE1, STAGE2_TIME, STAGE2, BASE_QUANTITY]
_OPERATIONS = [OPERATION, SEQUENCE, OPERATION_NAME, STAGE, MACHINE, TIME, SETUP_TIME]

ROLES = [JOB, *_STAGES, *_OPERATIONS, STEP, UNIT, *_OF_A_JOB, *_NEEDS, *_STATE, *_PROGRESS, *_PIN]
# Here `ID` may number the row, and comes last.
_ORDER = replace(JOB, spellings=f"{_ORDERS}, {ANY_ID}")

ROW_A_JOB = Layout(
    [JOB, *_STAGES, *_OF_A_JOB, *_NEEDS, *_STATE],
    [["job"], ["stage1"], ["stage2_time", "stage2"]],
    "job, stage1:M1, stage1:M2, stage2_time, resources",
)
ROW_AN_OPERATION = Layout(
    [_ORDER, *_OPERATIONS, STAGE2_TIME, BASE_QUANTITY, *_OF_A_JOB, *_NEEDS, *_STATE, *_PROGRESS, *_PIN],
    [["job"], ["machine"], ["time"]],
    "order, operation, work centre, time",
)
COLUMN_A_STEP = Layout(
    [_ORDER, STEP, BASE_QUANTITY, *_OF_A_JOB, STATUS], [["job"], ["step"]], "order, step:Saw, step:Mill"
)
# Orders whose work is in another table.
ORDER_LIST = Layout(
    [replace(JOB, spellings=f"{_ORDERS}, reference, referenz, referencia, id"), *_OF_A_JOB, MACHINE, STATUS],
    [["job"]],
    "order, item, quantity",
)
ROUTING_ROWS = Layout(
    [*_KEYS, *_OPERATIONS, BASE_QUANTITY, QUANTITY, FAMILY, *_NEEDS],
    [["item", "routing"], ["machine"], ["time"]],
    "item, operation, work centre, time",
)
ROW_AN_ITEM = Layout(
    [*_KEYS, *_STAGES, QUANTITY, FAMILY, *_NEEDS],
    [["item", "routing"], ["stage1"]],
    "item, stage1:M1, stage2_time",
)
ITEM_STEPS = Layout(
    [*_KEYS, STEP, BASE_QUANTITY, QUANTITY, FAMILY],
    [["item", "routing"], ["step"]],
    "item, step:Saw, step:Mill",
)
JOB_LAYOUTS = (ROW_A_JOB, ROW_AN_OPERATION, COLUMN_A_STEP)
ROUTING_LAYOUTS = (ROUTING_ROWS, ROW_AN_ITEM, ITEM_STEPS)
