import { useData } from "./data.ts";
import type { InstallationQuery } from "./generated/graphql.ts";
import { graphql } from "./graphql.ts";

const Installation = graphql(`query Installation { installation { registration mapTiles { url attribution } samplePeople { email description } } }`);

export const useInstallation = (): InstallationQuery["installation"] | undefined => useData(Installation, {}).data?.installation;
