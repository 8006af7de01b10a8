import { Box, Stack, Stepper } from "@mantine/core";
import { type ReactNode, useState } from "react";

import { worded } from "../../api/causes.ts";
import { graphql, type ResultOf } from "../../api/graphql.ts";
import { isAvailable } from "../../api/mutate.ts";
import { useAll } from "../../api/useAll.ts";
import { action } from "../../ui/action.tsx";
import { Actions } from "../../ui/Actions.tsx";
import { Form } from "../../ui/form/Form.tsx";
import { joined } from "../../ui/format.ts";
import { One } from "../../ui/Query.tsx";
import { Loaded } from "../../ui/states.tsx";
import { Callout } from "../../ui/Status.tsx";
import { Rows } from "../../ui/table/Rows.tsx";

const Designed = graphql(`
  fragment Designed on Project {
    id designStatus availableActions
    categories(first: 200) { nodes { id name } }
    designModels(first: 200) { nodes { specifications { name value } model { id name category { id name } } } }
  }
`);
const Category = graphql(`fragment DesignCategory on EquipmentCategory { id name requiredSpecifications }`);
const Model = graphql(`fragment DesignableModel on EquipmentModel { id name category { id } specifications { name } }`);
const Verdict = graphql(`fragment Verdict on DesignValidation { causes { reason path message params } }`);

type Project = ResultOf<typeof Designed>;

interface StepProps {
  project: Project;
  categories: ResultOf<typeof Category>[];
  next: () => void;
}

const chosenModels = ({ designModels }: Project) => designModels.nodes.map(({ model, specifications }) => ({ modelID: model?.id ?? "", specifications }));

function Categories({ project, categories, next }: StepProps): ReactNode {
  return (
    <Form
      run="updateDesign"
      input={{ projectID: project.id }}
      current={{ categoryIDs: project.categories.nodes.map(({ id }) => id) }}
      fields={(f) => [f.choices("categoryIDs", "What kinds of equipment does the project deal with?", categories.map(({ id, name }) => ({ value: id, label: name })))]}
      submit="Next"
      ifUnchanged={next}
      then={next}
    />
  );
}

function Models({ project, categories, next }: StepProps): ReactNode {
  const chosen = categories.filter((category) => project.categories.nodes.some(({ id }) => id === category.id));
  const all = useAll("equipmentModels", Model, { where: { hasCategoryWith: { idIn: chosen.map(({ id }) => id) } } });
  const before = chosenModels(project);
  const stated = (modelID: string, name: string): string => before.find((one) => one.modelID === modelID)?.specifications.find((one) => one.name === name)?.value ?? "";
  return (
    <Loaded of={all}>
      {(models) => {
        // What a category requires, and the catalogue does not say of a model.
        const gaps = models.flatMap((model) =>
          (chosen.find(({ id }) => id === model.category?.id)?.requiredSpecifications ?? []).filter((name) => !model.specifications.some((one) => one.name === name)).map((name) => ({ model, name })));
        return (
          <Form
            key={models.length}
            run="updateDesign"
            input={{ projectID: project.id }}
            current={{}}
            extra={{ modelIDs: before.map(({ modelID }) => modelID), gaps: gaps.map(({ model, name }) => ({ value: stated(model.id, name) })) }}
            fields={(f, { extra }) => [
              ...chosen.map((category) => f.choices("extra.modelIDs", category.name, models.filter((model) => model.category?.id === category.id).map(({ id, name }) => ({ value: id, label: name })))),
              ...gaps.map(({ model, name }, i) => extra?.modelIDs?.includes(model.id) && f.entry("extra.gaps", i).text("value", `${name} of ${model.name}`)),
            ]}
            prepare={({ extra }) => ({
              models: extra?.modelIDs?.map((modelID) => ({
                modelID,
                specifications: [
                  ...(before.find((one) => one.modelID === modelID)?.specifications ?? []).filter((one) => !gaps.some(({ model, name }) => model.id === modelID && name === one.name)),
                  ...gaps.flatMap(({ model, name }, i) => (model.id === modelID ? [{ name, value: extra.gaps?.[i]?.value }] : [])),
                ],
              })),
            })}
            submit="Next"
            ifUnchanged={next}
            then={next}
          />
        );
      }}
    </Loaded>
  );
}

function Decision({ project, change }: { project: Project; change: () => void }): ReactNode {
  const [problems, setProblems] = useState<string[]>([]);
  const [input, status] = [{ projectID: project.id }, project.designStatus];
  return (
    <Stack>
      <Rows
        of={project.designModels.nodes}
        empty="The design has no models yet."
        columns={[["Model", ({ model }) => model?.name], ["Category", ({ model }) => model?.category?.name], ["Specifications", ({ specifications }) => joined(specifications.map(({ name, value }) => `${name}: ${value}`))]]}
      />
      {problems.length > 0 && <Callout tone="warn">{problems.join("\n")}</Callout>}
      {status === "VALIDATED" && <Callout>The design is valid. Inventory can be added once it is approved.</Callout>}
      <Actions
        primary={status !== "APPROVED"}
        of={[
          status === "DRAFT" && action("Validate", "validateDesign", { on: project, input, select: Verdict, then: ({ causes }) => { setProblems(causes.map(worded)); } }),
          action("Approve the design", "approveDesign", { on: project, input, done: "Approved. Now add the inventory." }),
          { label: "Change the design", on: project, mutation: "updateDesign", start: change },
        ]}
      />
    </Stack>
  );
}

function Steps({ project }: { project: Project }): ReactNode {
  const mayChange = isAvailable(project, "updateDesign");
  const begun = project.designModels.nodes.length > 0 || !mayChange;
  const [step, setStep] = useState(begun ? 2 : Math.min(project.categories.nodes.length, 1));
  const all = useAll("equipmentCategories", Category, { orderBy: { field: "NAME", direction: "ASC" } });
  const next = (): void => { setStep(step + 1); };
  const reached = step < 2 ? step : { NOT_NEEDED: 2, DRAFT: 2, VALIDATED: 3, APPROVED: 4 }[project.designStatus];
  return (
    <Stack gap="lg">
      <Stepper active={reached} size="xs" allowNextStepsSelect={false} onStepClick={mayChange ? (clicked) => { setStep(Math.min(clicked, 2)); } : undefined}>
        {["Categories", "Models", "Validation", "Approval"].map((label) => <Stepper.Step key={label} label={label} />)}
      </Stepper>
      {step < 2 && project.designStatus === "APPROVED" && <Callout tone="warn">A change makes the design a draft, which must be approved again.</Callout>}
      {step === 2 ? <Decision project={project} change={() => { setStep(0); }} /> : (
        <Box maw={640}>
          <Loaded of={all}>{(categories) => (step === 0 ? <Categories project={project} categories={categories} next={next} /> : <Models project={project} categories={categories} next={next} />)}</Loaded>
        </Box>
      )}
    </Stack>
  );
}

export function Design({ id }: { id: string }): ReactNode {
  return <One of={Designed} id={id}>{(project) => <Steps project={project} />}</One>;
}
