const throughSync = "The field app records this offline, and sends it as an operation of pushOperations.";
const throughImportRuns = "The import screen runs the same import with startImport, which also shows its progress.";

/** The mutations that no screen runs, each with the reason why a person needs none. */
export const withoutScreens = {
  verifyEquipment: throughSync,
  addEquipment: throughSync,
  uploadPhoto: throughSync,
  importSites: throughImportRuns,
  importInventory: throughImportRuns,
  importSubscribers: throughImportRuns,
  setMemberPermissions: "The console changes extras and restrictions one at a time, with updateMemberPermissions.",
  handOverTask: "The console hands over one task or many with handOverTasks.",
};
