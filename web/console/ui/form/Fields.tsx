import { Text, Title } from "@mantine/core";
import { createElement, Fragment, type ReactNode } from "react";

import { words } from "../words.ts";
import { CheckControl, type Choice, ChoiceControl, ChoicesControl, DecimalControl, FileControl, MomentControl, NumberControl, type Options, TagsControl, TextControl } from "./controls.tsx";
import { PickControl, PicksControl, type Source } from "./Picker.tsx";
import { Repeated } from "./Repeated.tsx";
import type { At, Draft, Path } from "./values.ts";

/** The API's own names, or those with their labels. */
export type Choices = readonly (string | Choice)[] | Readonly<Record<string, string>>;

export function choicesOf(given: Choices): Choice[] {
  if (Array.isArray(given)) {
    return (given as (string | Choice)[]).map((one) => (typeof one === "string" ? { value: one, label: words(one) } : one));
  }
  return Object.entries(given as Record<string, string>).map(([value, label]) => ({ value, label }));
}

export const together = (parts: ReactNode[]): ReactNode => createElement(Fragment, null, ...parts);

export const optional = { optional: true };

type ItemOf<List> = List extends readonly (infer Item)[] ? Item : never;

/** Makes the controls of an input of the type T. Each takes the name of a field, and its label. */
export class FieldMaker<T> {
  readonly #prefix: string;

  constructor(prefix: string) {
    this.#prefix = prefix;
  }

  path(name: Path<T>): string {
    return this.#prefix + name;
  }

  #place(name: Path<T>, label: string, options?: Options): Options & { path: string; label: string } {
    return { ...options, path: this.path(name), label };
  }

  text(name: Path<T>, label: string, options?: Options & { type?: "email" | "tel" | "url" | "time" | "color" | "password" | "long" }): ReactNode {
    return <TextControl {...this.#place(name, label, options)} type={options?.type ?? "text"} />;
  }

  date(name: Path<T>, label: string, options?: Options): ReactNode {
    return <TextControl {...this.#place(name, label, options)} type="date" />;
  }

  moment(name: Path<T>, label: string, options?: Options): ReactNode {
    return <MomentControl {...this.#place(name, label, options)} />;
  }

  number(name: Path<T>, label: string, options?: Options & { fractions?: boolean }): ReactNode {
    return <NumberControl {...this.#place(name, label, options)} />;
  }

  decimal(name: Path<T>, label: string, options?: Options & { unit?: string }): ReactNode {
    return <DecimalControl {...this.#place(name, label, options)} />;
  }

  money(name: Path<T>, label: string, currency: string, options?: Options): ReactNode {
    return <DecimalControl {...this.#place(name, label, options)} currency={currency} />;
  }

  check(name: Path<T>, label: string, options?: Options): ReactNode {
    return <CheckControl {...this.#place(name, label, options)} />;
  }

  choice(name: Path<T>, label: string, choices: Choices, options?: Options): ReactNode {
    return <ChoiceControl {...this.#place(name, label, options)} choices={choicesOf(choices)} />;
  }

  choices(name: Path<T>, label: string, choices: Choices, options?: Options): ReactNode {
    return <ChoicesControl {...this.#place(name, label, options)} choices={choicesOf(choices)} />;
  }

  tags(name: Path<T>, label: string, options?: Options & { numbers?: boolean }): ReactNode {
    return <TagsControl {...this.#place(name, label, options)} />;
  }

  file(name: Path<T>, label: string, accept: string, options?: Options): ReactNode {
    return <FileControl {...this.#place(name, label, options)} accept={accept} />;
  }

  pick(name: Path<T>, label: string, from: Source, options?: Options): ReactNode {
    return <PickControl {...this.#place(name, label, options)} from={from} />;
  }

  picks(name: Path<T>, label: string, from: Source, options?: Options): ReactNode {
    return <PicksControl {...this.#place(name, label, options)} from={from} />;
  }

  /** The controls of one part of the input. */
  within<Name extends Path<T>>(name: Name): FieldMaker<At<T, Name>> {
    return new FieldMaker(`${this.path(name)}.`);
  }

  /** The controls of one entry of a list that is not the person's to lengthen. */
  entry<Name extends Path<T>>(name: Name, index: number): FieldMaker<ItemOf<At<T, Name>>> {
    return new FieldMaker(`${this.path(name)}.${String(index)}.`);
  }

  list<Name extends Path<T>, Item = ItemOf<At<T, Name>>>(name: Name, noun: string, blank: NoInfer<Draft<Item>>, fields: (f: FieldMaker<NoInfer<Item>>, value: Draft<NoInfer<Item>>) => ReactNode[]): ReactNode {
    return <Repeated path={this.path(name)} noun={noun} blank={blank} entry={(path, value) => together(fields(new FieldMaker(`${path}.`), value as Draft<Item>))} />;
  }

  row(...controls: ReactNode[]): ReactNode {
    return <div className="fields-row">{together(controls)}</div>;
  }

  heading(title: string, about?: string): ReactNode {
    return (
      <div>
        <Title order={2} fz="md" mt="sm">{title}</Title>
        {about && <Text size="sm" c="dimmed">{about}</Text>}
      </div>
    );
  }
}

/** Compared by its methods, so that fields which two inputs share are written once. */
export type Fields<T> = Omit<FieldMaker<T>, never>;

/** The one field of a step that only asks why. */
export const why = (f: Fields<{ reason: string }>): ReactNode[] => [f.text("reason", "Reason")];
