import type { Input } from "./machine.ts";

/** Something slow or impure that machines may ask, such as the token list. Each run brings its own answerer. */
export interface Oracle<Question = unknown, Answer = unknown> {
  readonly name: string;
  /** The question and answer in an input, for a machine that asks no other oracle. */
  read(input: Extract<Input, { type: "answer" }>): { readonly question: Question; readonly answer: Answer };
}

export interface Answerer<Question = unknown, Answer = unknown> {
  readonly oracle: Oracle<Question, Answer>;
  /** Replies once, within this call or later. */
  answer(question: Question, reply: (answer: Answer) => void): void;
}

export function defineOracle<Question, Answer>(name: string): Oracle<Question, Answer> {
  return { name, read: ({ question, answer }) => ({ question: question as Question, answer: answer as Answer }) };
}
