// Requests to the server; docs/server.md defines the routes.
import { parseExactly } from "../data/json";

/** A refusal by the server. `status` is 0 if it could not be reached. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly status: number,
    /** `code` names the cause; bad input has the `field` and `line` at fault, where known. */
    readonly detail: { code?: string; field?: string; line?: number; [more: string]: unknown } = {},
  ) {
    super(message);
  }
}

interface Request {
  method?: "GET" | "POST" | "PUT" | "DELETE";
  query?: Record<string, string>;
  body?: unknown;
  signal?: AbortSignal;
}

/** What the latest request showed. `refused` is for the token, which a restart of the server changes. */
export type Connection = "working" | "unreachable" | "refused";
let connection: Connection = "working";
const listeners: ((connection: Connection) => void)[] = [];

/** Calls `listener` whenever the connection is lost or regained. */
export function watchConnection(listener: (connection: Connection) => void): void {
  listeners.push(listener);
}

function note(present: Connection): void {
  if (present === connection) return;
  connection = present;
  for (const listener of listeners) listener(present);
}

/** Gives the answer of /api/`route`, or throws a Refusal. */
export async function request<Answer>(route: string, { method, query, body, signal }: Request = {}): Promise<Answer> {
  const token = new URLSearchParams(location.search).get("token") ?? "";
  let response: Response;
  let text: string;
  try {
    response = await fetch(`/api/${route}?${new URLSearchParams(query).toString()}`, {
      method: method ?? (body === undefined ? "GET" : "POST"),
      headers: { Authorization: `Bearer ${token}`, "Content-Type": "application/json" },
      body: body === undefined ? undefined : JSON.stringify(body),
      signal,
    });
    text = await response.text();
  } catch (error) {
    if (signal?.aborted) throw error;
    note("unreachable");
    throw new Refusal("The server cannot be reached.", 0);
  }
  note(response.status === 401 ? "refused" : "working");
  if (response.ok) return parseExactly(text) as Answer;
  const { error, ...detail } = JSON.parse(text || "{}") as { error?: string };
  throw new Refusal(error ?? response.statusText, response.status, detail);
}
