BEGIN TRANSACTION;
CREATE TABLE application_versions (
    version_id TEXT NOT NULL PRIMARY KEY,
    version_name TEXT NOT NULL UNIQUE,
    version_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
, "application_name" TEXT DEFAULT NULL);
INSERT INTO "application_versions" VALUES('209c3816-6e9f-4c74-82c8-828b2f64974c','1',1797849455000,1797849455000,'flowshop');
CREATE TABLE dbos_migrations (version INTEGER NOT NULL PRIMARY KEY);
INSERT INTO "dbos_migrations" VALUES(142);
CREATE TABLE "durable_object_state" (
    "application_name" TEXT NOT NULL,
    "object_name" TEXT NOT NULL,
    "object_id" TEXT NOT NULL,
    "key" TEXT NOT NULL,
    "value" TEXT NOT NULL,
    "serialization" TEXT,
    "updated_at" INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    PRIMARY KEY ("application_name", "object_name", "object_id", "key")
);
CREATE TABLE "external_objects" (
    "object_key" TEXT NOT NULL,
    "store_id" TEXT NOT NULL,
    "workflow_uuid" TEXT NOT NULL,
    "created_at" INTEGER NOT NULL,
    PRIMARY KEY ("store_id", "object_key")
);
CREATE TABLE flowshop_format (
	version INTEGER NOT NULL
);
INSERT INTO "flowshop_format" VALUES(1);
CREATE TABLE flowshop_requests (
	run_id TEXT NOT NULL, 
	json TEXT NOT NULL, 
	PRIMARY KEY (run_id), 
	FOREIGN KEY(run_id) REFERENCES flowshop_runs (id) ON DELETE CASCADE
);
INSERT INTO "flowshop_requests" VALUES('7ef477cf20bc46d494a8a58ad59e4793','{"machines":[{"id":"M1"}],"jobs":[{"id":"J1","stage1_times":{"M1":6},"stage2_time":2}]}');
INSERT INTO "flowshop_requests" VALUES('4767d6d40fb54fefa74dc70763a93f04','{"machines":[{"id":"M1"}],"jobs":[{"id":"J1","stage1_times":{"M1":6},"stage2_time":3}]}');
INSERT INTO "flowshop_requests" VALUES('9f8dbd91530f4325849a8067e9eb9297','{"machines":[{"id":"M1"}],"jobs":[{"id":"J1","stage1_times":{"M1":6},"stage2_time":4}]}');
INSERT INTO "flowshop_requests" VALUES('a8b6e4c4023d4ece8392f44ac9d45247','{"machines":[{"id":"M1"}],"jobs":[{"id":"J1","stage1_times":{"M1":6},"stage2_time":5}]}');
CREATE TABLE flowshop_results (
	run_id TEXT NOT NULL, 
	json TEXT NOT NULL, 
	PRIMARY KEY (run_id), 
	FOREIGN KEY(run_id) REFERENCES flowshop_runs (id) ON DELETE CASCADE
);
INSERT INTO "flowshop_results" VALUES('7ef477cf20bc46d494a8a58ad59e4793','{"algorithm":"auto","status":"optimal","stopped_by":"optimal","makespan":8.0,"lower_bound":8.0,"gap_percent":0.0,"stage1_makespan":6.0,"interruptions":0,"solve_seconds":0.006233,"bounds":{"stage1_optimum":6.0,"lb1":8.0,"lb2":8.0},"bottleneck":{"kind":"job","id":"J1","message":"Job ''J1'' limits the makespan: only starting it sooner or shortening it would help."},"segments":[{"job":"J1","stage":1,"machine":"M1","start":0.0,"end":6.0,"resources":[]},{"job":"J1","stage":2,"machine":"stage2","start":6.0,"end":8.0,"resources":[]}],"jobs":[{"id":"J1","stage1_end":6.0,"end":8.0,"interruptions":0}],"utilization":[{"id":"M1","kind":"machine","busy":6.0,"share":0.75},{"id":"stage2","kind":"stage2_machine","busy":2.0,"share":0.25}]}');
CREATE TABLE flowshop_runs (
	id TEXT NOT NULL, 
	client TEXT NOT NULL, 
	idempotency_key TEXT, 
	fingerprint TEXT NOT NULL, 
	state TEXT NOT NULL, 
	cancel_requested BOOLEAN NOT NULL, 
	turn INTEGER NOT NULL, 
	attempts INTEGER NOT NULL, 
	heartbeats INTEGER NOT NULL, 
	makespan DOUBLE, 
	lower_bound DOUBLE, 
	gap_percent DOUBLE, 
	reason TEXT, 
	created_at BIGINT NOT NULL, 
	finished_at BIGINT, 
	PRIMARY KEY (id), 
	UNIQUE (client, idempotency_key)
);
INSERT INTO "flowshop_runs" VALUES('7ef477cf20bc46d494a8a58ad59e4793','','kept','0c28090181476cf6b4ed596d8cc9e983fd857614242c13f4309b3c3dcbf92497','succeeded',0,1,1,3,8.0,8.0,0.0,NULL,1797849456912435,1797849458007126);
INSERT INTO "flowshop_runs" VALUES('4767d6d40fb54fefa74dc70763a93f04','',NULL,'8f4ba79317311112a9a20b1702fd32b29e39b6f87589f8fd3c41c1ef54a778f9','cancelled',1,1,0,0,NULL,NULL,NULL,NULL,1797849462033053,1797849462045122);
INSERT INTO "flowshop_runs" VALUES('9f8dbd91530f4325849a8067e9eb9297','',NULL,'7d6241ab2a739e609c91b75b18b316ffed13426afa8abda4a6ab359f4b198bb1','running',0,1,1,0,NULL,NULL,NULL,NULL,1797849462052253,NULL);
INSERT INTO "flowshop_runs" VALUES('a8b6e4c4023d4ece8392f44ac9d45247','',NULL,'2634828b2f7d5a49d84ebcfffc280196db7ada29e062246e804c3832643d2ea1','queued',0,1,0,0,NULL,NULL,NULL,NULL,1797849462057724,NULL);
CREATE TABLE notifications (
    message_uuid TEXT NOT NULL DEFAULT (hex(randomblob(16))) PRIMARY KEY,
    destination_uuid TEXT NOT NULL,
    topic TEXT,
    message TEXT NOT NULL,
    created_at_epoch_ms INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000), "serialization" TEXT DEFAULT NULL, "consumed" BOOLEAN NOT NULL DEFAULT FALSE, consumed_by_function_id INTEGER,
    FOREIGN KEY (destination_uuid) REFERENCES workflow_status(workflow_uuid) 
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE "operation_outputs" (
    workflow_uuid TEXT NOT NULL,
    function_id INTEGER NOT NULL,
    function_name TEXT NOT NULL DEFAULT '',
    output TEXT,
    error TEXT,
    child_workflow_id TEXT,
    started_at_epoch_ms INTEGER,
    completed_at_epoch_ms INTEGER,
    serialization TEXT,
    application_name TEXT DEFAULT NULL,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    PRIMARY KEY (workflow_uuid, function_id)
);
INSERT INTO "operation_outputs" VALUES('7ef477cf20bc46d494a8a58ad59e4793-1',1,'attempt','null',NULL,NULL,1797849457073,1797849458008,'portable_json','flowshop',1797849458000);
INSERT INTO "operation_outputs" VALUES('4767d6d40fb54fefa74dc70763a93f04-1',1,'attempt','null',NULL,NULL,1797849464769,1797849464785,'portable_json','flowshop',1797849464000);
CREATE TABLE queues (
    queue_id TEXT PRIMARY KEY DEFAULT (hex(randomblob(16))),
    name TEXT NOT NULL UNIQUE,
    concurrency INTEGER,
    worker_concurrency INTEGER,
    rate_limit_max INTEGER,
    rate_limit_period_sec REAL,
    priority_enabled BOOLEAN NOT NULL DEFAULT FALSE,
    partition_queue BOOLEAN NOT NULL DEFAULT FALSE,
    polling_interval_sec REAL NOT NULL DEFAULT 1.0,
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    updated_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
, "application_name" TEXT DEFAULT NULL, "partition_concurrency" INTEGER DEFAULT NULL, "partition_worker_concurrency" INTEGER DEFAULT NULL, "partition_rate_limit_max" INTEGER DEFAULT NULL, "partition_rate_limit_period_sec" REAL DEFAULT NULL);
INSERT INTO "queues" VALUES('98C93FBEB1C65280097AE67F511D7557','runs',NULL,1,NULL,NULL,1,0,0.2,1797849455000,1797849464553,'flowshop',NULL,NULL,NULL,NULL);
CREATE TABLE streams (
    workflow_uuid TEXT NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL,
    "offset" INTEGER NOT NULL, function_id INTEGER NOT NULL DEFAULT 0, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, key, "offset"),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid) 
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_events (
    workflow_uuid TEXT NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, key),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid) 
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_events_history (
    workflow_uuid TEXT NOT NULL,
    function_id INTEGER NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL, "serialization" TEXT DEFAULT NULL,
    PRIMARY KEY (workflow_uuid, function_id, key),
    FOREIGN KEY (workflow_uuid) REFERENCES workflow_status(workflow_uuid)
        ON UPDATE CASCADE ON DELETE CASCADE
);
CREATE TABLE workflow_input (
    workflow_uuid TEXT NOT NULL PRIMARY KEY,
    inputs TEXT,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
);
INSERT INTO "workflow_input" VALUES('7ef477cf20bc46d494a8a58ad59e4793-1','{"namedArgs":{},"positionalArgs":["7ef477cf20bc46d494a8a58ad59e4793",1]}',1797849456000);
INSERT INTO "workflow_input" VALUES('4767d6d40fb54fefa74dc70763a93f04-1','{"namedArgs":{},"positionalArgs":["4767d6d40fb54fefa74dc70763a93f04",1]}',1797849462000);
INSERT INTO "workflow_input" VALUES('9f8dbd91530f4325849a8067e9eb9297-1','{"namedArgs":{},"positionalArgs":["9f8dbd91530f4325849a8067e9eb9297",1]}',1797849462000);
INSERT INTO "workflow_input" VALUES('a8b6e4c4023d4ece8392f44ac9d45247-1','{"namedArgs":{},"positionalArgs":["a8b6e4c4023d4ece8392f44ac9d45247",1]}',1797849462000);
CREATE TABLE workflow_output (
    workflow_uuid TEXT NOT NULL PRIMARY KEY,
    output TEXT,
    error TEXT,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
);
INSERT INTO "workflow_output" VALUES('7ef477cf20bc46d494a8a58ad59e4793-1','null',NULL,1797849458000);
INSERT INTO "workflow_output" VALUES('4767d6d40fb54fefa74dc70763a93f04-1','null',NULL,1797849464000);
CREATE TABLE workflow_schedules (
    schedule_id TEXT PRIMARY KEY,
    schedule_name TEXT NOT NULL UNIQUE,
    workflow_name TEXT NOT NULL,
    workflow_class_name TEXT,
    schedule TEXT NOT NULL,
    status TEXT NOT NULL DEFAULT 'ACTIVE',
    context TEXT NOT NULL
, "last_fired_at" TEXT DEFAULT NULL, "automatic_backfill" BOOLEAN NOT NULL DEFAULT FALSE, "cron_timezone" TEXT DEFAULT NULL, "queue_name" TEXT DEFAULT NULL, "application_name" TEXT DEFAULT NULL, "object_name" TEXT DEFAULT NULL, "object_id" TEXT DEFAULT NULL, "queue_partition_key" TEXT DEFAULT NULL);
CREATE TABLE workflow_status (
    workflow_uuid TEXT PRIMARY KEY,
    status TEXT,
    name TEXT,
    authenticated_user TEXT,
    assumed_role TEXT,
    authenticated_roles TEXT,
    request TEXT,
    output TEXT,
    error TEXT,
    executor_id TEXT,
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    updated_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    application_version TEXT,
    application_id TEXT,
    class_name TEXT DEFAULT NULL,
    config_name TEXT DEFAULT NULL,
    recovery_attempts INTEGER DEFAULT 0,
    queue_name TEXT,
    workflow_timeout_ms INTEGER,
    workflow_deadline_epoch_ms INTEGER,
    inputs TEXT,
    started_at_epoch_ms INTEGER,
    deduplication_id TEXT,
    priority INTEGER NOT NULL DEFAULT 0
, queue_partition_key TEXT, forked_from TEXT, "owner_xid" TEXT DEFAULT NULL, "parent_workflow_id" TEXT DEFAULT NULL, "serialization" TEXT DEFAULT NULL, "delay_until_epoch_ms" BIGINT DEFAULT NULL, "was_forked_from" BOOLEAN NOT NULL DEFAULT FALSE, "rate_limited" BOOLEAN NOT NULL DEFAULT FALSE, "completed_at" BIGINT, "attributes" TEXT, "schedule_name" TEXT, "debounce_deadline_epoch_ms" BIGINT DEFAULT NULL, "is_debounced" BOOLEAN NOT NULL DEFAULT FALSE, "application_name" TEXT DEFAULT NULL, "creator_xid" TEXT DEFAULT NULL, "suspend_key" TEXT DEFAULT NULL, "archive_pending" BOOLEAN DEFAULT NULL, "result_waiter_ids" TEXT DEFAULT NULL, "object_name" TEXT DEFAULT NULL, "object_id" TEXT DEFAULT NULL);
INSERT INTO "workflow_status" VALUES('7ef477cf20bc46d494a8a58ad59e4793-1','SUCCESS','take_turn',NULL,NULL,NULL,NULL,NULL,NULL,'f97e732b03414177b6199750d76762fc',1797849456000,1797849458000,'1',NULL,NULL,NULL,1,'runs',NULL,NULL,NULL,1797849457000,NULL,2,NULL,NULL,NULL,NULL,'portable_json',NULL,0,0,1797849458000,'null',NULL,NULL,0,'flowshop','ec717fd0-ed78-429e-8e13-95a91a3176e3',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('4767d6d40fb54fefa74dc70763a93f04-1','SUCCESS','take_turn',NULL,NULL,NULL,NULL,NULL,NULL,'b17c87b0ee96406fb03ffca2ac0f3212',1797849462000,1797849464000,'1',NULL,NULL,NULL,1,'runs',NULL,NULL,NULL,1797849464000,NULL,2,NULL,NULL,NULL,NULL,'portable_json',NULL,0,0,1797849464000,'null',NULL,NULL,0,'flowshop','4e361a33-0a88-4407-b528-fe885fbec5b0',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('9f8dbd91530f4325849a8067e9eb9297-1','PENDING','take_turn',NULL,NULL,NULL,NULL,NULL,NULL,'b17c87b0ee96406fb03ffca2ac0f3212',1797849462000,1797849464000,'1',NULL,NULL,NULL,1,'runs',NULL,NULL,NULL,1797849464000,NULL,2,NULL,NULL,'ddf51848-2f55-4ebc-bdf5-5b1032bbe16f',NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'flowshop','bde614f6-ceb9-46fd-8c8d-7cf8fd033c32',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('a8b6e4c4023d4ece8392f44ac9d45247-1','ENQUEUED','take_turn',NULL,NULL,NULL,NULL,NULL,NULL,NULL,1797849462000,1797849462000,'1',NULL,NULL,NULL,0,'runs',NULL,NULL,NULL,NULL,NULL,2,NULL,NULL,NULL,NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'flowshop','d42e6323-cbba-4cb2-aa4f-eedc52c7d11c',NULL,NULL,NULL,NULL,NULL);
CREATE INDEX ix_flowshop_runs_finished_at ON flowshop_runs (finished_at);
CREATE INDEX flowshop_runs_by_client ON flowshop_runs (client, created_at);
CREATE INDEX workflow_status_created_at_index ON workflow_status (created_at);
CREATE INDEX idx_workflow_topic ON notifications (destination_uuid, topic);
CREATE INDEX "idx_workflow_status_delayed" ON "workflow_status" ("delay_until_epoch_ms") WHERE status = 'DELAYED';
CREATE INDEX "idx_workflow_status_forked_from" ON "workflow_status" ("forked_from") WHERE "forked_from" IS NOT NULL;
CREATE INDEX "idx_workflow_status_parent_workflow_id" ON "workflow_status" ("parent_workflow_id") WHERE "parent_workflow_id" IS NOT NULL;
CREATE UNIQUE INDEX "uq_workflow_status_dedup_id" ON "workflow_status" ("queue_name", "deduplication_id") WHERE "deduplication_id" IS NOT NULL;
CREATE INDEX "idx_workflow_status_pending" ON "workflow_status" ("created_at") WHERE "status" = 'PENDING';
CREATE INDEX "idx_workflow_status_failed" ON "workflow_status" ("status", "created_at") WHERE "status" IN ('ERROR', 'CANCELLED', 'MAX_RECOVERY_ATTEMPTS_EXCEEDED');
CREATE INDEX "idx_workflow_status_rate_limited" ON "workflow_status" ("queue_name", "started_at_epoch_ms") WHERE "rate_limited" = TRUE;
CREATE INDEX "idx_workflow_status_completed_at" ON "workflow_status" ("completed_at") WHERE "completed_at" IS NOT NULL;
CREATE INDEX "idx_workflow_status_started_at" ON "workflow_status" ("started_at_epoch_ms") WHERE "started_at_epoch_ms" IS NOT NULL;
CREATE INDEX "idx_workflow_status_schedule_name" ON "workflow_status" ("schedule_name") WHERE "schedule_name" IS NOT NULL;
CREATE UNIQUE INDEX "uq_application_versions_owner_version"
    ON application_versions ("application_name", "version_name")
    WHERE "application_name" IS NOT NULL;
CREATE UNIQUE INDEX "uq_application_versions_unclaimed_version"
    ON application_versions ("version_name")
    WHERE "application_name" IS NULL;
CREATE INDEX idx_workflow_input_retention
    ON workflow_input (retention_timestamp);
CREATE INDEX idx_workflow_output_retention
    ON workflow_output (retention_timestamp);
CREATE INDEX idx_operation_outputs_retention
    ON operation_outputs (retention_timestamp);
CREATE INDEX "idx_workflow_status_in_flight_v2" ON "workflow_status" ("queue_name", "status", "priority", "created_at", "application_name") WHERE "status" IN ('ENQUEUED', 'PENDING');
CREATE INDEX "idx_workflow_status_partition_dequeue_v3" ON "workflow_status" ("queue_name", "status", "queue_partition_key", "priority", "created_at", "workflow_uuid", "application_name") WHERE "status" IN ('ENQUEUED', 'PENDING') AND "queue_partition_key" IS NOT NULL;
CREATE INDEX "idx_operation_outputs_completed_at_function_name_v2" ON "operation_outputs" ("completed_at_epoch_ms", "function_name", "application_name");
CREATE INDEX "idx_application_versions_timestamp" ON "application_versions" ("version_timestamp" DESC);
CREATE INDEX "idx_application_versions_owner_timestamp" ON "application_versions" ("application_name", "version_timestamp" DESC);
CREATE INDEX "idx_workflow_status_suspended" ON "workflow_status" ("delay_until_epoch_ms") WHERE "status" = 'SUSPENDED';
CREATE INDEX "idx_workflow_status_deadline_v2" ON "workflow_status" ("workflow_deadline_epoch_ms") WHERE "status" IN ('ENQUEUED', 'PENDING', 'DELAYED', 'SUSPENDED') AND "workflow_deadline_epoch_ms" IS NOT NULL;
CREATE INDEX "idx_external_objects_store_created_at" ON "external_objects" ("store_id", "created_at");
CREATE INDEX "idx_workflow_status_archive_pending" ON "workflow_status" ("application_name", "completed_at", "workflow_uuid") WHERE "archive_pending" IS TRUE;
CREATE INDEX "idx_workflow_status_object" ON "workflow_status" ("object_name", "created_at", "application_name") WHERE "object_name" IS NOT NULL;
CREATE INDEX "idx_workflow_status_object_id" ON "workflow_status" ("object_id", "created_at", "application_name") WHERE "object_id" IS NOT NULL;
COMMIT;
