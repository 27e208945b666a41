BEGIN TRANSACTION;
CREATE TABLE application_versions (
    version_id TEXT NOT NULL PRIMARY KEY,
    version_name TEXT NOT NULL UNIQUE,
    version_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000),
    created_at INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
, "application_name" TEXT DEFAULT NULL);
INSERT INTO "application_versions" VALUES('2de1fba6-f199-4047-b16e-fe46d3c2ffe4','1',1797911717000,1797911717000,'flowshop');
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
INSERT INTO "flowshop_requests" VALUES('c57cf18205a148f6b1b9624ba9f919ae','{"machines":[{"id":"M1"},{"id":"M2"}],"resources":[{"id":"operator","capacity":1}],"jobs":[{"id":"J1","stage1_times":{"M1":6,"M2":10},"stage2_time":1,"resources":["operator"]},{"id":"J2","stage1_times":{"M1":14,"M2":9},"stage2_time":8,"resources":["operator"]},{"id":"J3","stage1_times":{"M1":12,"M2":8},"stage2_time":10},{"id":"J4","stage1_times":{"M1":13,"M2":10},"stage2_time":6,"resources":["operator"]},{"id":"J5","stage1_times":{"M1":6,"M2":12},"stage2_time":6},{"id":"J6","stage1_times":{"M1":23,"M2":16},"stage2_time":7},{"id":"J7","stage1_times":{"M1":6,"M2":8},"stage2_time":2},{"id":"J8","stage1_times":{"M1":13,"M2":9},"stage2_time":9},{"id":"J9","stage1_times":{"M1":19,"M2":22},"stage2_time":1,"resources":["operator"]},{"id":"J10","stage1_times":{"M1":8,"M2":23},"stage2_time":1,"resources":["operator"]}],"start":"2027-03-01T06:00:00+01:00"}');
INSERT INTO "flowshop_requests" VALUES('aee32bc919f846b69d72217f7b823cce','{"machines":[{"id":"M1"}],"jobs":[{"id":"\u0141\u00f3d\u017a","stage1_times":{"M1":6},"stage2_time":2}]}');
INSERT INTO "flowshop_requests" VALUES('6a9ec6ac71c646bb9f9c3d65ca5b27b3','{"machines":[{"id":"M1"},{"id":"M2"}],"resources":[{"id":"operator","capacity":1}],"jobs":[{"id":"J1","stage1_times":{"M1":6,"M2":10},"stage2_time":1,"resources":["operator"]},{"id":"J2","stage1_times":{"M1":14,"M2":9},"stage2_time":8,"resources":["operator"]},{"id":"J3","stage1_times":{"M1":12,"M2":8},"stage2_time":10},{"id":"J4","stage1_times":{"M1":13,"M2":10},"stage2_time":6,"resources":["operator"]},{"id":"J5","stage1_times":{"M1":6,"M2":12},"stage2_time":6},{"id":"J6","stage1_times":{"M1":23,"M2":16},"stage2_time":7},{"id":"J7","stage1_times":{"M1":6,"M2":8},"stage2_time":2},{"id":"J8","stage1_times":{"M1":13,"M2":9},"stage2_time":9},{"id":"J9","stage1_times":{"M1":19,"M2":22},"stage2_time":1,"resources":["operator"]},{"id":"J10","stage1_times":{"M1":8,"M2":23},"stage2_time":1,"resources":["operator"]}],"options":{"algorithm":"A5","time_limit":1e-09}}');
INSERT INTO "flowshop_requests" VALUES('c29ab5457c6b4439bf202bb2daf611fb','{"machines":[{"id":"M0"},{"id":"M1"},{"id":"M2"},{"id":"M3"},{"id":"M4"},{"id":"M5"}],"jobs":[{"id":"J0","stage1_times":{"M0":513.653999,"M1":513.653999,"M2":513.653999,"M3":513.653999,"M4":513.653999,"M5":513.653999},"stage2_time":1,"preemptive":false},{"id":"J1","stage1_times":{"M0":913.847339,"M1":913.847339,"M2":913.847339,"M3":913.847339,"M4":913.847339,"M5":913.847339},"stage2_time":1,"preemptive":false},{"id":"J2","stage1_times":{"M0":551.585301,"M1":551.585301,"M2":551.585301,"M3":551.585301,"M4":551.585301,"M5":551.585301},"stage2_time":1,"preemptive":false},{"id":"J3","stage1_times":{"M0":143.469773,"M1":143.469773,"M2":143.469773,"M3":143.469773,"M4":143.469773,"M5":143.469773},"stage2_time":1,"preemptive":false},{"id":"J4","stage1_times":{"M0":378.009742,"M1":378.009742,"M2":378.009742,"M3":378.009742,"M4":378.009742,"M5":378.009742},"stage2_time":1,"preemptive":false},{"id":"J5","stage1_times":{"M0":648.977048,"M1":648.977048,"M2":648.977048,"M3":648.977048,"M4":648.977048,"M5":648.977048},"stage2_time":1,"preemptive":false},{"id":"J6","stage1_times":{"M0":621.760889,"M1":621.760889,"M2":621.760889,"M3":621.760889,"M4":621.760889,"M5":621.760889},"stage2_time":1,"preemptive":false},{"id":"J7","stage1_times":{"M0":534.794718,"M1":534.794718,"M2":534.794718,"M3":534.794718,"M4":534.794718,"M5":534.794718},"stage2_time":1,"preemptive":false},{"id":"J8","stage1_times":{"M0":941.597326,"M1":941.597326,"M2":941.597326,"M3":941.597326,"M4":941.597326,"M5":941.597326},"stage2_time":1,"preemptive":false},{"id":"J9","stage1_times":{"M0":991.047768,"M1":991.047768,"M2":991.047768,"M3":991.047768,"M4":991.047768,"M5":991.047768},"stage2_time":1,"preemptive":false},{"id":"J10","stage1_times":{"M0":425.679554,"M1":425.679554,"M2":425.679554,"M3":425.679554,"M4":425.679554,"M5":425.679554},"stage2_time":1,"preemptive":false},{"id":"J11","stage1_times":{"M0":611.742081,"M1":611.742081,"M2":611.742081,"M3":611.742081,"M4":611.742081,"M5":611.742081},"stage2_time":1,"preemptive":false},{"id":"J12","stage1_times":{"M0":484.452587,"M1":484.452587,"M2":484.452587,"M3":484.452587,"M4":484.452587,"M5":484.452587},"stage2_time":1,"preemptive":false},{"id":"J13","stage1_times":{"M0":726.401695,"M1":726.401695,"M2":726.401695,"M3":726.401695,"M4":726.401695,"M5":726.401695},"stage2_time":1,"preemptive":false},{"id":"J14","stage1_times":{"M0":334.551094,"M1":334.551094,"M2":334.551094,"M3":334.551094,"M4":334.551094,"M5":334.551094},"stage2_time":1,"preemptive":false},{"id":"J15","stage1_times":{"M0":641.903389,"M1":641.903389,"M2":641.903389,"M3":641.903389,"M4":641.903389,"M5":641.903389},"stage2_time":1,"preemptive":false},{"id":"J16","stage1_times":{"M0":249.544006,"M1":249.544006,"M2":249.544006,"M3":249.544006,"M4":249.544006,"M5":249.544006},"stage2_time":1,"preemptive":false},{"id":"J17","stage1_times":{"M0":402.621084,"M1":402.621084,"M2":402.621084,"M3":402.621084,"M4":402.621084,"M5":402.621084},"stage2_time":1,"preemptive":false},{"id":"J18","stage1_times":{"M0":250.050891,"M1":250.050891,"M2":250.050891,"M3":250.050891,"M4":250.050891,"M5":250.050891},"stage2_time":1,"preemptive":false},{"id":"J19","stage1_times":{"M0":911.53859,"M1":911.53859,"M2":911.53859,"M3":911.53859,"M4":911.53859,"M5":911.53859},"stage2_time":1,"preemptive":false},{"id":"J20","stage1_times":{"M0":201.823753,"M1":201.823753,"M2":201.823753,"M3":201.823753,"M4":201.823753,"M5":201.823753},"stage2_time":1,"preemptive":false},{"id":"J21","stage1_times":{"M0":763.968655,"M1":763.968655,"M2":763.968655,"M3":763.968655,"M4":763.968655,"M5":763.968655},"stage2_time":1,"preemptive":false},{"id":"J22","stage1_times":{"M0":958.351976,"M1":958.351976,"M2":958.351976,"M3":958.351976,"M4":958.351976,"M5":958.351976},"stage2_time":1,"preemptive":false},{"id":"J23","stage1_times":{"M0":368.979133,"M1":368.979133,"M2":368.979133,"M3":368.979133,"M4":368.979133,"M5":368.979133},"stage2_time":1,"preemptive":false}],"options":{"time_limit":2}}');
INSERT INTO "flowshop_requests" VALUES('4a8eb70187da400b816175adb15da549','{"machines":[{"id":"M1"}],"jobs":[{"id":"J1","stage1_times":{"M1":6},"stage2_time":5}]}');
CREATE TABLE flowshop_results (
	run_id TEXT NOT NULL, 
	json TEXT NOT NULL, 
	PRIMARY KEY (run_id), 
	FOREIGN KEY(run_id) REFERENCES flowshop_runs (id) ON DELETE CASCADE
);
INSERT INTO "flowshop_results" VALUES('c57cf18205a148f6b1b9624ba9f919ae','{"algorithm":"auto","status":"optimal","stopped_by":"optimal","makespan":57.0,"lower_bound":57.0,"gap_percent":0.0,"stage1_makespan":52.9,"interruptions":1,"solve_seconds":0.031892,"bounds":{"stage1_optimum":52.0,"lb1":53.0,"lb2":57.0},"bottleneck":{"kind":"stage2","id":null,"message":"Stage 2 limits the makespan: shorter tests or another stage-2 machine would help most."},"segments":[{"job":"J5","stage":1,"machine":"M1","start":0.0,"end":6.0,"resources":[],"start_at":"2027-03-01T06:00:00+01:00","end_at":"2027-03-01T06:06:00+01:00"},{"job":"J2","stage":1,"machine":"M2","start":0.0,"end":9.0,"resources":["operator"],"start_at":"2027-03-01T06:00:00+01:00","end_at":"2027-03-01T06:09:00+01:00"},{"job":"J7","stage":1,"machine":"M1","start":6.0,"end":12.0,"resources":[],"start_at":"2027-03-01T06:06:00+01:00","end_at":"2027-03-01T06:12:00+01:00"},{"job":"J5","stage":2,"machine":"stage2","start":6.0,"end":12.0,"resources":[],"start_at":"2027-03-01T06:06:00+01:00","end_at":"2027-03-01T06:12:00+01:00"},{"job":"J4","stage":1,"machine":"M2","start":9.0,"end":16.0,"resources":["operator"],"start_at":"2027-03-01T06:09:00+01:00","end_at":"2027-03-01T06:16:00+01:00"},{"job":"J2","stage":2,"machine":"stage2","start":12.0,"end":20.0,"resources":[],"start_at":"2027-03-01T06:12:00+01:00","end_at":"2027-03-01T06:20:00+01:00"},{"job":"J4","stage":1,"machine":"M1","start":16.0,"end":19.9,"resources":["operator"],"start_at":"2027-03-01T06:16:00+01:00","end_at":"2027-03-01T06:19:54+01:00"},{"job":"J3","stage":1,"machine":"M2","start":16.0,"end":24.0,"resources":[],"start_at":"2027-03-01T06:16:00+01:00","end_at":"2027-03-01T06:24:00+01:00"},{"job":"J10","stage":1,"machine":"M1","start":19.9,"end":27.9,"resources":["operator"],"start_at":"2027-03-01T06:19:54+01:00","end_at":"2027-03-01T06:27:54+01:00"},{"job":"J7","stage":2,"machine":"stage2","start":20.0,"end":22.0,"resources":[],"start_at":"2027-03-01T06:20:00+01:00","end_at":"2027-03-01T06:22:00+01:00"},{"job":"J4","stage":2,"machine":"stage2","start":22.0,"end":28.0,"resources":[],"start_at":"2027-03-01T06:22:00+01:00","end_at":"2027-03-01T06:28:00+01:00"},{"job":"J8","stage":1,"machine":"M2","start":24.0,"end":33.0,"resources":[],"start_at":"2027-03-01T06:24:00+01:00","end_at":"2027-03-01T06:33:00+01:00"},{"job":"J9","stage":1,"machine":"M1","start":27.9,"end":46.9,"resources":["operator"],"start_at":"2027-03-01T06:27:54+01:00","end_at":"2027-03-01T06:46:54+01:00"},{"job":"J3","stage":2,"machine":"stage2","start":28.0,"end":38.0,"resources":[],"start_at":"2027-03-01T06:28:00+01:00","end_at":"2027-03-01T06:38:00+01:00"},{"job":"J6","stage":1,"machine":"M2","start":33.0,"end":49.0,"resources":[],"start_at":"2027-03-01T06:33:00+01:00","end_at":"2027-03-01T06:49:00+01:00"},{"job":"J10","stage":2,"machine":"stage2","start":38.0,"end":39.0,"resources":[],"start_at":"2027-03-01T06:38:00+01:00","end_at":"2027-03-01T06:39:00+01:00"},{"job":"J8","stage":2,"machine":"stage2","start":39.0,"end":48.0,"resources":[],"start_at":"2027-03-01T06:39:00+01:00","end_at":"2027-03-01T06:48:00+01:00"},{"job":"J1","stage":1,"machine":"M1","start":46.9,"end":52.9,"resources":["operator"],"start_at":"2027-03-01T06:46:54+01:00","end_at":"2027-03-01T06:52:54+01:00"},{"job":"J9","stage":2,"machine":"stage2","start":48.0,"end":49.0,"resources":[],"start_at":"2027-03-01T06:48:00+01:00","end_at":"2027-03-01T06:49:00+01:00"},{"job":"J6","stage":2,"machine":"stage2","start":49.0,"end":56.0,"resources":[],"start_at":"2027-03-01T06:49:00+01:00","end_at":"2027-03-01T06:56:00+01:00"},{"job":"J1","stage":2,"machine":"stage2","start":56.0,"end":57.0,"resources":[],"start_at":"2027-03-01T06:56:00+01:00","end_at":"2027-03-01T06:57:00+01:00"}],"jobs":[{"id":"J1","stage1_end":52.9,"end":57.0,"interruptions":0},{"id":"J2","stage1_end":9.0,"end":20.0,"interruptions":0},{"id":"J3","stage1_end":24.0,"end":38.0,"interruptions":0},{"id":"J4","stage1_end":19.9,"end":28.0,"interruptions":1},{"id":"J5","stage1_end":6.0,"end":12.0,"interruptions":0},{"id":"J6","stage1_end":49.0,"end":56.0,"interruptions":0},{"id":"J7","stage1_end":12.0,"end":22.0,"interruptions":0},{"id":"J8","stage1_end":33.0,"end":48.0,"interruptions":0},{"id":"J9","stage1_end":46.9,"end":49.0,"interruptions":0},{"id":"J10","stage1_end":27.9,"end":39.0,"interruptions":0}],"utilization":[{"id":"M1","kind":"machine","busy":48.9,"share":0.857894737},{"id":"M2","kind":"machine","busy":49.0,"share":0.859649123},{"id":"stage2","kind":"stage2_machine","busy":51.0,"share":0.894736842},{"id":"operator","kind":"resource","busy":52.9,"share":0.928070175}]}');
INSERT INTO "flowshop_results" VALUES('aee32bc919f846b69d72217f7b823cce','{"algorithm":"auto","status":"optimal","stopped_by":"optimal","makespan":8.0,"lower_bound":8.0,"gap_percent":0.0,"stage1_makespan":6.0,"interruptions":0,"solve_seconds":0.004771,"bounds":{"stage1_optimum":6.0,"lb1":8.0,"lb2":8.0},"bottleneck":{"kind":"job","id":"Łódź","message":"Job ''Łódź'' limits the makespan: only starting it sooner or shortening it would help."},"segments":[{"job":"Łódź","stage":1,"machine":"M1","start":0.0,"end":6.0,"resources":[]},{"job":"Łódź","stage":2,"machine":"stage2","start":6.0,"end":8.0,"resources":[]}],"jobs":[{"id":"Łódź","stage1_end":6.0,"end":8.0,"interruptions":0}],"utilization":[{"id":"M1","kind":"machine","busy":6.0,"share":0.75},{"id":"stage2","kind":"stage2_machine","busy":2.0,"share":0.25}]}');
INSERT INTO "flowshop_results" VALUES('c29ab5457c6b4439bf202bb2daf611fb','{"algorithm":"auto","status":"feasible","stopped_by":"cancelled","makespan":2608.168847,"lower_bound":2265.2253985,"gap_percent":15.139484517836149,"stage1_makespan":2607.168847,"interruptions":0,"solve_seconds":0.014446,"bounds":{"stage1_optimum":null,"lb1":null,"lb2":167.469773},"bottleneck":{"kind":"machines","id":null,"message":"The stage-1 machines limit the makespan: more machine time or faster ones would help most."},"segments":[{"job":"J18","stage":1,"machine":"M0","start":0.0,"end":250.050891,"resources":[]},{"job":"J23","stage":1,"machine":"M1","start":0.0,"end":368.979133,"resources":[]},{"job":"J14","stage":1,"machine":"M2","start":0.0,"end":334.551094,"resources":[]},{"job":"J11","stage":1,"machine":"M3","start":0.0,"end":611.742081,"resources":[]},{"job":"J20","stage":1,"machine":"M4","start":0.0,"end":201.823753,"resources":[]},{"job":"J3","stage":1,"machine":"M5","start":0.0,"end":143.469773,"resources":[]},{"job":"J4","stage":1,"machine":"M5","start":143.469773,"end":521.479515,"resources":[]},{"job":"J3","stage":2,"machine":"stage2","start":143.469773,"end":144.469773,"resources":[]},{"job":"J16","stage":1,"machine":"M4","start":201.823753,"end":451.367759,"resources":[]},{"job":"J20","stage":2,"machine":"stage2","start":201.823753,"end":202.823753,"resources":[]},{"job":"J7","stage":1,"machine":"M0","start":250.050891,"end":784.845609,"resources":[]},{"job":"J18","stage":2,"machine":"stage2","start":250.050891,"end":251.050891,"resources":[]},{"job":"J10","stage":1,"machine":"M2","start":334.551094,"end":760.230648,"resources":[]},{"job":"J14","stage":2,"machine":"stage2","start":334.551094,"end":335.551094,"resources":[]},{"job":"J8","stage":1,"machine":"M1","start":368.979133,"end":1310.576459,"resources":[]},{"job":"J23","stage":2,"machine":"stage2","start":368.979133,"end":369.979133,"resources":[]},{"job":"J17","stage":1,"machine":"M4","start":451.367759,"end":853.988843,"resources":[]},{"job":"J16","stage":2,"machine":"stage2","start":451.367759,"end":452.367759,"resources":[]},{"job":"J0","stage":1,"machine":"M5","start":521.479515,"end":1035.133514,"resources":[]},{"job":"J4","stage":2,"machine":"stage2","start":521.479515,"end":522.479515,"resources":[]},{"job":"J15","stage":1,"machine":"M3","start":611.742081,"end":1253.64547,"resources":[]},{"job":"J11","stage":2,"machine":"stage2","start":611.742081,"end":612.742081,"resources":[]},{"job":"J13","stage":1,"machine":"M2","start":760.230648,"end":1486.632343,"resources":[]},{"job":"J10","stage":2,"machine":"stage2","start":760.230648,"end":761.230648,"resources":[]},{"job":"J2","stage":1,"machine":"M0","start":784.845609,"end":1336.43091,"resources":[]},{"job":"J7","stage":2,"machine":"stage2","start":784.845609,"end":785.845609,"resources":[]},{"job":"J12","stage":1,"machine":"M4","start":853.988843,"end":1338.44143,"resources":[]},{"job":"J17","stage":2,"machine":"stage2","start":853.988843,"end":854.988843,"resources":[]},{"job":"J1","stage":1,"machine":"M5","start":1035.133514,"end":1948.980853,"resources":[]},{"job":"J0","stage":2,"machine":"stage2","start":1035.133514,"end":1036.133514,"resources":[]},{"job":"J22","stage":1,"machine":"M3","start":1253.64547,"end":2211.997446,"resources":[]},{"job":"J15","stage":2,"machine":"stage2","start":1253.64547,"end":1254.64547,"resources":[]},{"job":"J9","stage":1,"machine":"M1","start":1310.576459,"end":2301.624227,"resources":[]},{"job":"J8","stage":2,"machine":"stage2","start":1310.576459,"end":1311.576459,"resources":[]},{"job":"J6","stage":1,"machine":"M0","start":1336.43091,"end":1958.191799,"resources":[]},{"job":"J2","stage":2,"machine":"stage2","start":1336.43091,"end":1337.43091,"resources":[]},{"job":"J19","stage":1,"machine":"M4","start":1338.44143,"end":2249.98002,"resources":[]},{"job":"J12","stage":2,"machine":"stage2","start":1338.44143,"end":1339.44143,"resources":[]},{"job":"J21","stage":1,"machine":"M2","start":1486.632343,"end":2250.600998,"resources":[]},{"job":"J13","stage":2,"machine":"stage2","start":1486.632343,"end":1487.632343,"resources":[]},{"job":"J1","stage":2,"machine":"stage2","start":1948.980853,"end":1949.980853,"resources":[]},{"job":"J5","stage":1,"machine":"M0","start":1958.191799,"end":2607.168847,"resources":[]},{"job":"J6","stage":2,"machine":"stage2","start":1958.191799,"end":1959.191799,"resources":[]},{"job":"J22","stage":2,"machine":"stage2","start":2211.997446,"end":2212.997446,"resources":[]},{"job":"J19","stage":2,"machine":"stage2","start":2249.98002,"end":2250.98002,"resources":[]},{"job":"J21","stage":2,"machine":"stage2","start":2250.98002,"end":2251.98002,"resources":[]},{"job":"J9","stage":2,"machine":"stage2","start":2301.624227,"end":2302.624227,"resources":[]},{"job":"J5","stage":2,"machine":"stage2","start":2607.168847,"end":2608.168847,"resources":[]}],"jobs":[{"id":"J0","stage1_end":1035.133514,"end":1036.133514,"interruptions":0},{"id":"J1","stage1_end":1948.980853,"end":1949.980853,"interruptions":0},{"id":"J2","stage1_end":1336.43091,"end":1337.43091,"interruptions":0},{"id":"J3","stage1_end":143.469773,"end":144.469773,"interruptions":0},{"id":"J4","stage1_end":521.479515,"end":522.479515,"interruptions":0},{"id":"J5","stage1_end":2607.168847,"end":2608.168847,"interruptions":0},{"id":"J6","stage1_end":1958.191799,"end":1959.191799,"interruptions":0},{"id":"J7","stage1_end":784.845609,"end":785.845609,"interruptions":0},{"id":"J8","stage1_end":1310.576459,"end":1311.576459,"interruptions":0},{"id":"J9","stage1_end":2301.624227,"end":2302.624227,"interruptions":0},{"id":"J10","stage1_end":760.230648,"end":761.230648,"interruptions":0},{"id":"J11","stage1_end":611.742081,"end":612.742081,"interruptions":0},{"id":"J12","stage1_end":1338.44143,"end":1339.44143,"interruptions":0},{"id":"J13","stage1_end":1486.632343,"end":1487.632343,"interruptions":0},{"id":"J14","stage1_end":334.551094,"end":335.551094,"interruptions":0},{"id":"J15","stage1_end":1253.64547,"end":1254.64547,"interruptions":0},{"id":"J16","stage1_end":451.367759,"end":452.367759,"interruptions":0},{"id":"J17","stage1_end":853.988843,"end":854.988843,"interruptions":0},{"id":"J18","stage1_end":250.050891,"end":251.050891,"interruptions":0},{"id":"J19","stage1_end":2249.98002,"end":2250.98002,"interruptions":0},{"id":"J20","stage1_end":201.823753,"end":202.823753,"interruptions":0},{"id":"J21","stage1_end":2250.600998,"end":2251.98002,"interruptions":0},{"id":"J22","stage1_end":2211.997446,"end":2212.997446,"interruptions":0},{"id":"J23","stage1_end":368.979133,"end":369.979133,"interruptions":0}],"utilization":[{"id":"M0","kind":"machine","busy":2607.168847,"share":0.999616589},{"id":"M1","kind":"machine","busy":2301.624227,"share":0.882467494},{"id":"M2","kind":"machine","busy":2250.600998,"share":0.862904639},{"id":"M3","kind":"machine","busy":2211.997446,"share":0.848103622},{"id":"M4","kind":"machine","busy":2249.98002,"share":0.86266655},{"id":"M5","kind":"machine","busy":1948.980853,"share":0.74726023},{"id":"stage2","kind":"stage2_machine","busy":24.0,"share":0.009201858}]}');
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
INSERT INTO "flowshop_runs" VALUES('c57cf18205a148f6b1b9624ba9f919ae','','"quoted"','53f3b6193da70294d02e5f042cf8e3823605d5c2a87a68cb14da4ce4af413adf','succeeded',0,1,1,3,57.0,57.0,0.0,NULL,1797911718554840,1797911719885601);
INSERT INTO "flowshop_runs" VALUES('aee32bc919f846b69d72217f7b823cce','','"both"','9c01ce947e4cd176b4a1bc4704f6b99c03108b14d7d14c3e155b136e3ce2716c','succeeded',0,1,1,1,8.0,8.0,0.0,NULL,1797911719923577,1797911719984836);
INSERT INTO "flowshop_runs" VALUES('6a9ec6ac71c646bb9f9c3d65ca5b27b3','','both','09734eb3d5e93d180e0327a51bd83d36718da5ed64cb86c0e535fb7c22f3ffbf','failed',0,1,1,1,NULL,NULL,NULL,'The rule did not finish in 1e-09 s; raise time_limit, or use auto.',1797911720043955,1797911720195861);
INSERT INTO "flowshop_runs" VALUES('c29ab5457c6b4439bf202bb2daf611fb','',NULL,'ae10c151c93b61a79be7354ad0d4762a82b2357d78afb027ee477ee0305dd96e','running',0,1,1,1,2608.168847,2265.2253985,1.51394845178361485697e+01,NULL,1797911720216703,NULL);
INSERT INTO "flowshop_runs" VALUES('4a8eb70187da400b816175adb15da549','',NULL,'2634828b2f7d5a49d84ebcfffc280196db7ada29e062246e804c3832643d2ea1','queued',0,1,0,0,NULL,NULL,NULL,NULL,1797911720832846,NULL);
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
INSERT INTO "operation_outputs" VALUES('c57cf18205a148f6b1b9624ba9f919ae-1',1,'attempt','null',NULL,NULL,1797911718935,1797911719887,'portable_json','flowshop',1797911719000);
INSERT INTO "operation_outputs" VALUES('aee32bc919f846b69d72217f7b823cce-1',1,'attempt','null',NULL,NULL,1797911719972,1797911719986,'portable_json','flowshop',1797911719000);
INSERT INTO "operation_outputs" VALUES('6a9ec6ac71c646bb9f9c3d65ca5b27b3-1',1,'attempt','null',NULL,NULL,1797911720189,1797911720197,'portable_json','flowshop',1797911720000);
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
INSERT INTO "queues" VALUES('7FE9D7EBDDA9AE0AE36360436589D2A7','runs',NULL,1,NULL,NULL,1,0,0.2,1797911717000,1797911717699,'flowshop',NULL,NULL,NULL,NULL);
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
INSERT INTO "workflow_input" VALUES('c57cf18205a148f6b1b9624ba9f919ae-1','{"namedArgs":{},"positionalArgs":["c57cf18205a148f6b1b9624ba9f919ae",1]}',1797911718000);
INSERT INTO "workflow_input" VALUES('aee32bc919f846b69d72217f7b823cce-1','{"namedArgs":{},"positionalArgs":["aee32bc919f846b69d72217f7b823cce",1]}',1797911719000);
INSERT INTO "workflow_input" VALUES('6a9ec6ac71c646bb9f9c3d65ca5b27b3-1','{"namedArgs":{},"positionalArgs":["6a9ec6ac71c646bb9f9c3d65ca5b27b3",1]}',1797911720000);
INSERT INTO "workflow_input" VALUES('c29ab5457c6b4439bf202bb2daf611fb-1','{"namedArgs":{},"positionalArgs":["c29ab5457c6b4439bf202bb2daf611fb",1]}',1797911720000);
INSERT INTO "workflow_input" VALUES('4a8eb70187da400b816175adb15da549-1','{"namedArgs":{},"positionalArgs":["4a8eb70187da400b816175adb15da549",1]}',1797911720000);
CREATE TABLE workflow_output (
    workflow_uuid TEXT NOT NULL PRIMARY KEY,
    output TEXT,
    error TEXT,
    retention_timestamp INTEGER NOT NULL DEFAULT (strftime('%s','now') * 1000)
);
INSERT INTO "workflow_output" VALUES('c57cf18205a148f6b1b9624ba9f919ae-1','null',NULL,1797911719000);
INSERT INTO "workflow_output" VALUES('aee32bc919f846b69d72217f7b823cce-1','null',NULL,1797911719000);
INSERT INTO "workflow_output" VALUES('6a9ec6ac71c646bb9f9c3d65ca5b27b3-1','null',NULL,1797911720000);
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
INSERT INTO "workflow_status" VALUES('c57cf18205a148f6b1b9624ba9f919ae-1','SUCCESS','take_turn',NULL,NULL,NULL,NULL,NULL,NULL,'5a26fe0c31d14c7d99d757590f0ab598',1797911718000,1797911719000,'1',NULL,NULL,NULL,1,'runs',NULL,NULL,NULL,1797911718000,NULL,2,NULL,NULL,NULL,NULL,'portable_json',NULL,0,0,1797911719000,'null',NULL,NULL,0,'flowshop','a3c4f1bc-6174-49dc-afbe-cc8b9c69b287',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('aee32bc919f846b69d72217f7b823cce-1','SUCCESS','take_turn',NULL,NULL,NULL,NULL,NULL,NULL,'5a26fe0c31d14c7d99d757590f0ab598',1797911719000,1797911719000,'1',NULL,NULL,NULL,1,'runs',NULL,NULL,NULL,1797911719000,NULL,2,NULL,NULL,NULL,NULL,'portable_json',NULL,0,0,1797911719000,'null',NULL,NULL,0,'flowshop','160e99c6-356a-4dd7-a2e8-86ed2a147622',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('6a9ec6ac71c646bb9f9c3d65ca5b27b3-1','SUCCESS','take_turn',NULL,NULL,NULL,NULL,NULL,NULL,'5a26fe0c31d14c7d99d757590f0ab598',1797911720000,1797911720000,'1',NULL,NULL,NULL,1,'runs',NULL,NULL,NULL,1797911720000,NULL,2,NULL,NULL,NULL,NULL,'portable_json',NULL,0,0,1797911720000,'null',NULL,NULL,0,'flowshop','b31ef2c2-8d16-4c12-bdb0-909cc939222e',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('c29ab5457c6b4439bf202bb2daf611fb-1','PENDING','take_turn',NULL,NULL,NULL,NULL,NULL,NULL,'5a26fe0c31d14c7d99d757590f0ab598',1797911720000,1797911720000,'1',NULL,NULL,NULL,1,'runs',NULL,NULL,NULL,1797911720000,NULL,2,NULL,NULL,'45968366-a27f-4715-b7cd-7c35bdfe0f6c',NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'flowshop','9443e553-ae7f-4565-87f1-60613236a61b',NULL,NULL,NULL,NULL,NULL);
INSERT INTO "workflow_status" VALUES('4a8eb70187da400b816175adb15da549-1','ENQUEUED','take_turn',NULL,NULL,NULL,NULL,NULL,NULL,NULL,1797911720000,1797911720000,'1',NULL,NULL,NULL,0,'runs',NULL,NULL,NULL,NULL,NULL,2,NULL,NULL,NULL,NULL,'portable_json',NULL,0,0,NULL,'null',NULL,NULL,0,'flowshop','ecea1c19-ec3e-4b9e-a65f-ddc8d66f3c62',NULL,NULL,NULL,NULL,NULL);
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
