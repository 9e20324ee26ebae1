// Types that follow from the schema. `npm run lint` writes operations.d.ts.

import type { Entry, Operations } from "./operations.js";

export type Answer<N extends keyof Operations> = Operations[N]["answer"];

/** `asOf` and `language` follow the page, so no caller gives them. */
export type Variables<N extends keyof Operations> = Omit<Operations[N]["variables"], "asOf" | "language">;

/** A mutation that `recordAll` takes. */
export type Mutation = keyof Entry;

export type InputOf<M extends Mutation> = NonNullable<Entry[M]>;

/** Every place in an input, such as "rk" and "rk.kw". */
export type Path<T> = T extends string | number | boolean | readonly unknown[]
  ? never
  : { [K in keyof T & string]: K | `${K}.${Path<NonNullable<T[K]>>}` }[keyof T & string];

export type Connection<T> = { edges: { node: T }[]; pageInfo: { hasNextPage: boolean; endCursor: string | null } };
