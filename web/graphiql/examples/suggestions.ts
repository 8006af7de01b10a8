import { ApiError, type Credentials, explain, request } from "../../api/request.ts";
import { type Caller, withCredentials } from "../caller.ts";

/** The text of the Variables editor, for each example that has variables. */
export type Suggestions = Record<"WatchProgress" | "VerifyEquipment", string>;

interface PendingItem {
  id: string;
  plannedSerialNumber: string | null;
  site: { latitude: number; longitude: number } | null;
}

interface Work {
  underWay: { nodes: { id: string; verifications: { nodes: PendingItem[] } }[] };
  all: { nodes: { id: string }[] };
}

// Everyone in a chain gets its oldest task under way, so the watcher and the technician meet on the same one.
const workQuery = `query ExampleVariables {
  underWay: tasks(first: 1, where: { statusIn: [ASSIGNED, IN_PROGRESS] }) {
    nodes {
      id
      verifications(first: 1, where: { result: PENDING }) { nodes { id plannedSerialNumber site { latitude longitude } } }
    }
  }
  all: tasks(first: 1) { nodes { id } }
}`;

const asJSON = (variables: object) => JSON.stringify(variables, null, 2);
const asComment = (text: string) => `// ${text}`;
const forBoth = (text: string): Suggestions => ({ WatchProgress: asComment(text), VerifyEquipment: asComment(text) });

export const signedOutSuggestions = forBoth("Sign in, and these are filled in for you.");

export async function lookUpSuggestions(caller: Caller, typed: Record<string, string>): Promise<Suggestions> {
  let credentials: Credentials = {};
  try {
    credentials = await withCredentials(typed, caller);
    return suggest(await request<Work>(workQuery, {}, credentials));
  } catch (error) {
    if (error instanceof ApiError && error.code === "UNAUTHENTICATED") {
      caller.noteRefused(credentials.authorization ?? null);
    }
    return forBoth(explain(error));
  }
}

function suggest({ underWay, all }: Work): Suggestions {
  const task = underWay.nodes[0] ?? all.nodes[0];
  const item = underWay.nodes[0]?.verifications.nodes[0];
  return {
    WatchProgress: task ? asJSON({ taskID: task.id }) : asComment("You have no task to watch."),
    VerifyEquipment: item?.site ? asJSON({ input: foundAtSite(item) }) : asComment("You have no task with equipment to verify."),
  };
}

function foundAtSite(item: PendingItem) {
  return {
    // crypto.randomUUID is missing from pages served over plain HTTP.
    idempotencyKey: crypto.getRandomValues(new BigUint64Array(2)).reduce((key, part) => key + part.toString(36), ""),
    verificationID: item.id,
    result: "FOUND",
    serialNumber: item.plannedSerialNumber,
    fix: { ...item.site, accuracyMeters: 5, capturedAt: new Date().toISOString() },
  };
}
