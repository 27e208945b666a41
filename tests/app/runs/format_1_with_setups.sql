BEGIN TRANSACTION;
CREATE TABLE application_versions (
    version_id TEXT NOT NULL PRIMARY KEY,
    version_name TEXT NOT NULL UNIQUE,
    version_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
, "application_name" TEXT DEFAULT NULL);
INSERT INTO "application_versions" VALUES('efe548ba-ac75-4f96-b0bd-8306f9ca8088','1',1798109904000,1798109904000,'flowshop');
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
INSERT INTO "flowshop_requests" VALUES('b06bb9ac5d7a4dfc9d0e034a0c8b543d','{"start":"2027-03-26T06:00:00+01:00","zone":"Europe/Berlin","time_unit":"hour","time_step":0.5,"calendars":[{"id":"days","shifts":[{"days":["mon","tue","wed","thu","fri"],"start":"06:00","end":"14:00"}]}],"machines":[{"id":"M1","calendar":"days","family":"red"}],"stage2_machines":[{"id":"T1"},{"id":"T2","downtime":[{"start":0,"end":2}]}],"resources":[{"id":"operator","capacity":2}],"setup_rules":[{"machines":["M1"],"default":1,"resources":["operator"]}],"jobs":[{"id":"A","stage1_times":{"M1":6},"stage2_times":{"T2":3},"demands":{"operator":2},"family":"red","stage1_done":0.5,"running_on":"M1","preemptive":false,"wait":1},{"id":7,"stage1_times":{"M1":6},"stage2_time":1,"family":"blue","due":"2027-03-26T14:00:00+01:00","preemptive":false,"may_pause":true,"resources":[],"running_on":null}],"previous":{"segments":[{"job":7,"stage":1,"machine":"M1","start":4,"end":8}],"freeze":5}}');
CREATE TABLE flowshop_results (
	run_id TEXT NOT NULL, 
	json TEXT NOT NULL, 
	PRIMARY KEY (run_id), 
	FOREIGN KEY(run_id) REFERENCES flowshop_runs (id) ON DELETE CASCADE
);
INSERT INTO "flowshop_results" VALUES('b06bb9ac5d7a4dfc9d0e034a0c8b543d','{"algorithm":"auto","status":"optimal","stopped_by":"optimal","makespan":74.0,"lower_bound":74.0,"gap_percent":0.0,"stage1_makespan":73.0,"interruptions":1,"solve_seconds":0.092079,"bounds":{"stage1_optimum":null,"lb1":null,"lb2":null},"bottleneck":{"kind":"machines","id":null,"message":"The stage-1 machines limit the makespan: more machine time or faster ones would help most."},"segments":[{"job":"A","stage":1,"machine":"M1","start":0.0,"end":3.0,"resources":["operator"],"start_at":"2027-03-26T06:00:00+01:00","end_at":"2027-03-26T09:00:00+01:00"},{"job":"7","stage":1,"machine":"M1","start":4.0,"end":8.0,"resources":[],"start_at":"2027-03-26T10:00:00+01:00","end_at":"2027-03-26T14:00:00+01:00"},{"job":"A","stage":2,"machine":"T2","start":4.0,"end":7.0,"resources":[],"start_at":"2027-03-26T10:00:00+01:00","end_at":"2027-03-26T13:00:00+01:00"},{"job":"7","stage":1,"machine":"M1","start":71.0,"end":73.0,"resources":[],"start_at":"2027-03-29T06:00:00+02:00","end_at":"2027-03-29T08:00:00+02:00"},{"job":"7","stage":2,"machine":"T2","start":73.0,"end":74.0,"resources":[],"start_at":"2027-03-29T08:00:00+02:00","end_at":"2027-03-29T09:00:00+02:00"}],"jobs":[{"id":"A","stage1_end":3.0,"end":7.0,"interruptions":0,"late_by":null},{"id":"7","stage1_end":73.0,"end":74.0,"interruptions":1,"late_by":66.0}],"utilization":[{"id":"M1","kind":"machine","busy":10.0,"share":0.135135135},{"id":"T1","kind":"stage2_machine","busy":0.0,"share":0.0},{"id":"T2","kind":"stage2_machine","busy":4.0,"share":0.054054054},{"id":"operator","kind":"resource","busy":7.0,"share":0.047297297}],"objective":"tardiness","tardiness":{"total":66.0,"late_jobs":1,"lower_bound":66.0,"status":"optimal"},"setups":[{"job":"7","stage":1,"machine":"M1","start":3.0,"end":4.0,"resources":["operator"],"start_at":"2027-03-26T09:00:00+01:00","end_at":"2027-03-26T10:00:00+01:00"}],"pauses":1,"warnings":[],"changes":{"count":0,"jobs":[]}}');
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
INSERT INTO "flowshop_runs" VALUES('b06bb9ac5d7a4dfc9d0e034a0c8b543d','','week-12','126ba9340fe20ac33de1572c55a6636b99e2037b6c1f40ae435e65f0ac05cc31','succeeded',0,1,1,1,74.0,74.0,0.0,NULL,1798109904114895,1798109905582001);
CREATE TABLE flowshop_standings (
	run_id TEXT NOT NULL, 
	json TEXT NOT NULL, 
	PRIMARY KEY (run_id), 
	FOREIGN KEY(run_id) REFERENCES flowshop_runs (id) ON DELETE CASCADE
);
INSERT INTO "flowshop_standings" VALUES('b06bb9ac5d7a4dfc9d0e034a0c8b543d','{"objective":"tardiness","tardiness":{"total":66.0,"late_jobs":1,"lower_bound":66.0,"status":"optimal"},"aims":[66.0,74.0]}');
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
INSERT INTO "queues" VALUES('A327BC0FAFCAC61429A776A71AB5A21F','runs',NULL,1,NULL,NULL,1,0,0.2,1798109904000,1798109904060,'flowshop',NULL,NULL,NULL,NULL);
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
INSERT INTO "workflow_input" VALUES('b06bb9ac5d7a4dfc9d0e034a0c8b543d-1','{"namedArgs":{},"positionalArgs":["b06bb9ac5d7a4dfc9d0e034a0c8b543d",1]}',1798109904000);
CREATE TABLE workflow_output (
    workflow_uuid TEXT NOT NULL PRIMARY KEY,
    output TEXT,
    error TEXT,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
);
INSERT INTO "workflow_output" VALUES('b06bb9ac5d7a4dfc9d0e034a0c8b543d-1','null',NULL,1798109905000);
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
INSERT INTO "workflow_status" VALUES('b06bb9ac5d7a4dfc9d0e034a0c8b543d-1','SUCCESS','take_turn',NULL,NULL,NULL,NULL,NULL,NULL,'134b99e29b534041b2f08b2acef522e6',1798109904000,1798109905000,'1',NULL,NULL,NULL,1,'runs',NULL,NULL,NULL,1798109905000,NULL,2,NULL,NULL,NULL,NULL,'portable_json',NULL,0,0,1798109905000,'null',NULL,NULL,0,'flowshop','4c6e9ca2-b2a4-42ad-8921-60fec086e38e',NULL,NULL,NULL,NULL,NULL);
CREATE INDEX flowshop_runs_by_client ON flowshop_runs (client, created_at);
CREATE INDEX ix_flowshop_runs_finished_at ON flowshop_runs (finished_at);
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
