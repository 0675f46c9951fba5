const KIB = 1024;
const MIB = 1024 * KIB;

/** Every bound on size, depth and time. `docs/limits.md` lists them for users. */
export const limits = {
  /** The server refuses documents nested deeper than this. */
  depth: 200,
  documentBytes: 16 * MIB + 16 * KIB,
  queryChars: MIB,
  uriChars: 16 * KIB,
  nameChars: 200,

  pageDocuments: 100,
  pageBytes: 4 * MIB,
  prefetchDocuments: 60,
  prefetchBytes: 32 * MIB,
  heldDocuments: 20_000,
  heldBytes: 192 * MIB,

  previewChars: 200,
  viewerChars: 100_000,
  tableColumns: 200,
  expandedArrayColumns: 20,
  autoExpandBytes: 64 * KIB,
  copyCells: 200_000,
  copyBytes: 16 * MIB,

  sampleDocuments: 300,
  sampleFields: 2_000,
  sampleDepth: 8,
  sampleValues: 12,

  stages: 1_000,
  previewSample: 10_000,
  previewDocuments: 50,
  previewDeadlineMs: 5_000,
  joinedInputs: 20,
  undoSteps: 200,
  distinctValues: 1_000,
  chartPoints: 500,

  pendingEdits: 500,
  keptEditBytes: 256 * KIB,
  textEditBytes: MIB,
  textEditChars: 4 * MIB,
  insertDocuments: 10_000,
  deleteDocuments: 1_000,
  selectionBytes: 32 * MIB,
  transactionBytes: 64 * MIB,
  diffRows: 200,
  bulkSample: 10,
  batchDocuments: 500,
  batchBytes: 2 * MIB,
  writeAttempts: 6,
  undoDocuments: 1_000_000,
  journalBytes: 1024 * MIB,
  journalEntries: 500,
  journalDays: 30,
  changesPage: 20,
  summaryChars: 2_000,

  deadlineMs: 30_000,
  maxDeadlineMs: 3_600_000,
  countDeadlineMs: 5_000,
  connectMs: 10_000,
  reconnectMs: 3_000,
  heartbeatMs: 2_000,
  downloadConnectMs: 8_000,

  eagerDatabases: 20,
  tabs: 500,
  history: 500,
  historyChars: 64 * KIB,

  telemetryRecords: 20_000,
  telemetryBatchMs: 100,
  poolSeconds: 300,
  roleChanges: 100,
} as const;
