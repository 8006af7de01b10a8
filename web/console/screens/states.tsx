import { TextInput } from "@mantine/core";
import { type ReactNode, useId } from "react";

import { type Choice, common, type ControlProps, isRequired } from "../ui/form/controls.tsx";
import { useField } from "../ui/form/state.ts";

/** The API stores an Indian state as its GST code. */
const names = new Map(Object.entries({
  "01": "Jammu and Kashmir", "02": "Himachal Pradesh", "03": "Punjab", "04": "Chandigarh", "05": "Uttarakhand", "06": "Haryana",
  "07": "Delhi", "08": "Rajasthan", "09": "Uttar Pradesh", "10": "Bihar", "11": "Sikkim", "12": "Arunachal Pradesh", "13": "Nagaland",
  "14": "Manipur", "15": "Mizoram", "16": "Tripura", "17": "Meghalaya", "18": "Assam", "19": "West Bengal", "20": "Jharkhand",
  "21": "Odisha", "22": "Chhattisgarh", "23": "Madhya Pradesh", "24": "Gujarat", "26": "Dadra and Nagar Haveli and Daman and Diu",
  "27": "Maharashtra", "29": "Karnataka", "30": "Goa", "31": "Lakshadweep", "32": "Kerala", "33": "Tamil Nadu", "34": "Puducherry",
  "35": "Andaman and Nicobar Islands", "36": "Telangana", "37": "Andhra Pradesh", "38": "Ladakh", "96": "Other Countries", "97": "Other Territory",
}));

export const placesOfSupply: Choice[] = [...names].map(([value, label]) => ({ value, label })).sort((a, b) => a.label.localeCompare(b.label));

export const mayBeInIndia = (country?: string | null): boolean => !country || country === "IN";

/** The name that goes with a GST state code. Another country's state is text, and stays as it is. */
export function stateName(state?: string | null, country?: string | null): string {
  const text = state ?? "";
  return (mayBeInIndia(country) ? names.get(text) : undefined) ?? text;
}

/** Takes any text, suggests India's states, and shows a stored code by its name. */
export function StateControl({ country, ...props }: ControlProps & { country?: string | null }): ReactNode {
  const { value, set, error } = useField<string>(props.path, isRequired(props));
  const list = useId();
  return (
    <div>
      <TextInput {...common(props, error)} list={list} value={stateName(value, country)} onChange={({ currentTarget }) => { set(currentTarget.value); }} />
      <datalist id={list}>{mayBeInIndia(country) && placesOfSupply.map(({ label }) => <option key={label} value={label} />)}</datalist>
    </div>
  );
}
