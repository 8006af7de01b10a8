// What operators, corporates, clients and vendors do to one another.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { run, signIn } from "./support/api.js";
import { launchBrowser, openWindow } from "./support/browser.js";
import { Console } from "./support/console.js";
import { mailedLink } from "./support/mail.js";
import { password, startServer } from "./support/server.js";

let server, browser;

before(async () => {
  [server, browser] = await Promise.all([startServer(), launchBrowser()]);
});

after(() => Promise.all([browser?.close(), server?.stop()]));

const open = async (t, path, options) => Console.open(await openWindow(t, browser, server.origin, options), path);
const as = async (t, who, options) => (await open(t, "/", options)).signIn(who);
const ask = async (who, query, variables) => run(server, query, variables, await signIn(server, who));
const field = (tab, label) => tab.dialog.getByLabel(new RegExp(`^${label}( ?\\*)?$`)).and(tab.page.locator("input, select"));

async function mutate(who, name, type, input, selection = "{ id }") {
  const query = `mutation ($input: ${type}!) { answer: ${name}(input: $input) ${selection} }`;
  return (await (who ? ask(who, query, { input }) : run(server, query, { input }))).answer;
}

async function tenantID(name) {
  return (await ask("operator", `query ($name: String) { tenants(where: {name: $name}) { nodes { id } } }`, { name })).tenants.nodes[0].id;
}

const perSite = { rate: { amount: "900", currency: "INR" }, per: "SITE" };
const offerByMail = (who, email) => mutate(who, "inviteVendor", "InviteVendorInput", { email, kind: "BACKUP", terms: perSite });

/** The steps at the top of a page, with those under "More". */
async function stepsOn(tab) {
  await tab.settled();
  const steps = await tab.main.getByRole("button").allInnerTexts();
  const more = tab.main.getByRole("button", { name: "More actions" }).first();
  if (await more.isVisible()) {
    await more.click();
    await tab.page.getByRole("menu").waitFor();
    steps.push(...(await tab.page.getByRole("menuitem").allInnerTexts()));
    await tab.page.keyboard.press("Escape");
  }
  return steps;
}

test("an operator decides on tenants", async (t) => {
  const operator = await as(t, "operator");
  const visit = async (name) => operator.page.goto(`/tenants/${await tenantID(name)}`);

  await t.test("Approvals say who registered", async () => {
    await operator.choose("Approvals");
    await operator.sees("applicant@demo.example", operator.row("Sample Masts"));
  });

  await t.test("a registration cannot be deleted, and its rejection is undone", async () => {
    await visit("Sample Masts");
    assert.ok(!(await stepsOn(operator)).includes("Delete"));
    await operator.take("Reject", { Reason: "A slip." });
    await operator.press("Approve after all");
    await operator.sees("Sample Masts is approved.");
  });

  await t.test("a suspended tenant is inspected", async () => {
    await visit("Sample Backup Works");
    await operator.take("Suspend", { Reason: "Unpaid." });
    await operator.press("Inspect");
    await operator.fill({ Reason: "To see what is owed." });
    await operator.press("Inspect");
    await operator.sees("You are acting for Sample Backup Works");
  });
});

test("a corporate governs its circles", async (t) => {
  const corporate = await as(t, "corporate");

  await t.test("an autonomous circle is edited", async () => {
    await corporate.page.goto("/circles?tab=governance");
    await corporate.press("Edit", corporate.row("Sample Mobile Mumbai"));
    await field(corporate, "It hires vendors without the corporate's approval").uncheck();
    await corporate.submit();
    await corporate.sees("Needs approval", corporate.row("Sample Mobile Mumbai"));
  });

  await t.test("a circle's admin is corrected, and the circle is deleted", async () => {
    await corporate.page.goto("/circles?tab=governance");
    await corporate.take("Add a circle", { "Service area": /Bihar/, Name: "Patna", "Its admin's email": "typo@demo.example" });
    await corporate.take("Correct or invite its admin again", { "Its admin's email": "right@demo.example" }, corporate.row("Patna"));
    await mailedLink(server, "right@demo.example", "/join");
    await corporate.take("Delete", { "Type patna to confirm": "patna" }, corporate.row("Patna"));
    await corporate.sees("Patna is deleted.");
  });
});

test("a circle that needs approval", async (t) => {
  const gujarat = await as(t, "gujarat");

  await t.test("is not told that its invitation is sent", async () => {
    await gujarat.choose("Vendors");
    await gujarat.take("Invite a vendor", { "Their email, or their handle on Teleops": "held@demo.example", Rate: "900" });
    await gujarat.sees("The invitation waits for approval.");
  });

  await t.test("is not offered its own deletion", async () => {
    await gujarat.choose("Organisation");
    assert.deepEqual((await stepsOn(gujarat)).filter((step) => step.startsWith("Delete")), []);
  });
});

test("a vendor hires and negotiates", async (t) => {
  const [link] = (await ask("rigger", `{ relationships { nodes { id } } }`)).relationships.nodes;
  await ask("outsider", `mutation ($id: ID!) { updateRelationship(id: $id, input: {rights: [PERFORM, SUBCONTRACT]}) { id } }`, link);
  const proposal = await mutate("outsider", "proposeTerms", "ProposeTermsInput", { relationshipID: link.id, terms: perSite });
  const rigger = await as(t, "rigger");

  await t.test("the home page tells of proposed terms", async () => {
    await rigger.sees("Example Wireless Kerala proposes ₹900 a site");
  });

  await t.test("a proposal starts from the terms in force", async () => {
    await mutate("rigger", "acceptTerms", "AnswerTermsInput", { termsID: proposal.id });
    await rigger.page.goto(`/vendors/${link.id}`);
    await rigger.press("Propose terms");
    assert.deepEqual([await field(rigger, "For").inputValue(), Number(await field(rigger, "Rate").inputValue())], ["SITE", 900]);
  });

  await t.test("with the defaults, a subcontractor is in the chain, with the rights that can be passed on", async () => {
    await rigger.page.goto("/vendors");
    await rigger.take("Invite a vendor", { "Their email, or their handle on Teleops": "climber@demo.example", Rate: "500" });
    const { relationships } = await ask("rigger", `{ relationships(last: 1) { nodes { kind rights parent { id } } } }`);
    assert.deepEqual(relationships.nodes, [{ kind: "SUBCONTRACTOR", rights: ["PERFORM", "SUBCONTRACT"], parent: link }]);
  });

  await t.test("an offer that has ended is made anew, and not sent again", async () => {
    const { id } = await offerByMail("rigger", "slow@demo.example");
    await mutate("rigger", "endRelationship", "RelationshipReasonInput", { relationshipID: id, reason: "No answer." });
    await rigger.page.goto(`/vendors/${id}`);
    assert.ok(!(await stepsOn(rigger)).includes("Send the invitation again"));
    await rigger.take("Invite them again");
    const { relationships } = await ask("rigger", `{ relationships(last: 1) { nodes { status kind parent { id } proposedTerms { per } } } }`);
    assert.deepEqual(relationships.nodes, [{ status: "INVITED", kind: "BACKUP", parent: null, proposedTerms: { per: "SITE" } }]);
  });
});

test("a vendor registers from an offer, and finds it waiting", async (t) => {
  await offerByMail("circle", "info@masts.example");
  const founder = await open(t, await mailedLink(server, "info@masts.example", "/hire"));
  await founder.follow("Register an organisation");
  assert.equal(await founder.page.getByLabel("We are").inputValue(), "VENDOR");
  await founder.fill({ Organisation: "New Masts", Country: /^India$/, "Your name": "A founder", Email: "founder@masts.example", Password: password });
  await founder.press("Register");
  await founder.page.goto(await mailedLink(server, "founder@masts.example", "/verify"));
  await founder.press("Confirm");
  await founder.sees("now waits for approval");
  await mutate("operator", "approveTenant", "TenantInput", { tenantID: await tenantID("New Masts") });

  await founder.page.goto("/vendors?tab=clients");
  await founder.signIn("founder@masts.example");
  await founder.sees("Sample Mobile MPCG invites you to work for ₹900 a site");
  assert.equal(await founder.main.getByText("No client has invited you").count(), 0);
  await founder.main.getByRole("button", { name: "Accept for New Masts" }).waitFor();
});

test("a person in two tenants", async (t) => {
  const second = await mutate("operator", "createTenant", "CreateTenantInput", { tenant: { kind: "VENDOR", name: "Second Firm" }, adminEmail: "vendor@demo.example" });
  const [, token] = (await mailedLink(server, "vendor@demo.example", "/join")).split("#");
  await mutate(undefined, "acceptInvitation", "AcceptInvitationInput", { token }, "{ email }");
  const person = await as(t, "vendor", { expectedError: /status of 403/ });

  await t.test("chooses which accepts an offer", async () => {
    await offerByMail("outsider", "vendor@demo.example");
    await person.page.goto(await mailedLink(server, "vendor@demo.example", "/hire"));
    await person.fill({ "Which of your organisations takes the work": /Second Firm/ });
    await person.main.getByRole("button", { name: "Accept for Second Firm" }).waitFor();
    await person.fill({ "Which of your organisations takes the work": /Sample Infra/ });
    await person.main.getByRole("button", { name: "Accept for Sample Infra" }).click();
    await person.sees(/^Active$/);
  });

  await t.test("reaches the other when one is suspended", async () => {
    await mutate("operator", "suspendTenant", "TenantReasonInput", { tenantID: await tenantID("Sample Infra"), reason: "Unpaid since May." });
    await person.page.goto("/");
    await person.sees("Unpaid since May.");
    await person.page.getByRole("button", { name: "Go to Second Firm" }).click();
    await person.menu.waitFor();
    assert.equal(await person.page.evaluate(() => globalThis.sessionStorage.getItem("teleops:tenant")), second.id);
  });
});
