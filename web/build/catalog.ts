// A plugin for GraphQL Code Generator. It lists the schema's mutations, lists and enums, so that a form or a table can name one and be typed by it.
import { getNamedType, type GraphQLField, type GraphQLSchema, isEnumType, isInputObjectType, isLeafType, isListType, isObjectType, getNullableType } from "graphql";

type Field = GraphQLField<unknown, unknown>;

/** The generator's own spelling of a type's name: APIKey is ApiKey. */
function spelled(name: string): string {
  const words = name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z0-9]+/g) ?? [];
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1).toLowerCase()).join("");
}

function fieldsOf(field: Field): string[] {
  const type = getNamedType(field.type);
  return isObjectType(type) ? Object.keys(type.getFields()) : [];
}

/** What is selected of a mutation's answer, unless a screen asks for more. */
function usualSelection(field: Field): string {
  return isLeafType(getNamedType(field.type)) ? "" : (["id", "url"].find((name) => fieldsOf(field).includes(name)) ?? "__typename");
}

function describe(field: Field): string {
  const input = getNullableType(field.args.find(({ name }) => name === "input")?.type);
  const fields = isInputObjectType(input) ? Object.values(input.getFields()).filter(({ name }) => name !== "idempotencyKey") : [];
  return JSON.stringify({
    takes: Object.fromEntries(field.args.map(({ name, type }) => [name, String(type)])),
    keyed: isInputObjectType(input) && "idempotencyKey" in input.getFields(),
    selection: usualSelection(field),
    fields: Object.fromEntries(fields.map(({ name, type }) => [name, String(type)])),
    defaulted: fields.filter(({ defaultValue }) => defaultValue !== undefined).map(({ name }) => name),
  });
}

function typesOf(field: Field): string {
  const selection = usualSelection(field);
  const answer = selection ? `{ ${selection}: string }${isListType(getNullableType(field.type)) ? "[]" : ""}` : `Schema.Mutation["${field.name}"]`;
  const input = field.args.some(({ name }) => name === "input") ? `Schema.Mutation${spelled(field.name)}Args["input"]` : "object";
  return `{ input: ${input}; answer: ${answer} }`;
}

function listTypesOf(field: Field): string {
  const entity = spelled(getNamedType(field.type).name.replace(/Connection$/, ""));
  return `{ where: Schema.${entity}WhereInput; order: Schema.${entity}OrderField }`;
}

export function plugin(schema: GraphQLSchema): string {
  const mutations = Object.values(schema.getMutationType()?.getFields() ?? {});
  const lists = Object.values(schema.getQueryType()?.getFields() ?? {}).filter(({ args }) => args.some(({ name }) => name === "orderBy"));
  const enums = Object.values(schema.getTypeMap()).filter(isEnumType);
  const statuses = enums.filter(({ name }) => /(Status|PaymentMethod|Acceptance)$/.test(name));
  const table = (fields: Field[], entry: (field: Field) => string): string => fields.map((field) => `  ${field.name}: ${entry(field)},`).join("\n");
  return [
    `import type * as Schema from "./graphql.ts";`,
    `export const mutations = {\n${table(mutations, describe)}\n};`,
    `export interface Mutations {\n${table(mutations, typesOf)}\n}`,
    `export interface Lists {\n${table(lists, listTypesOf)}\n}`,
    `export const statusNames = ${JSON.stringify([...new Set(statuses.flatMap((type) => type.getValues().map(({ name }) => name)))].join("|"))};`,
    ...enums.filter(({ name }) => !name.startsWith("__")).map((type) => `export const all${type.name} = ${JSON.stringify(type.getValues().map(({ name }) => name))} as const;`),
  ].join("\n");
}
