// Every edit form of the console, and where a sample person finds it.
//
//   form      Its file under web/console/screens, and its mutation.
//   at        The screen. With `of`, a list of the API, ":id" is the first of its records that offers the form.
//   press     The buttons that lead to it. A form on the page itself has none.
//   section   The part of the screen that has the button, where several buttons have one label.
//   blank     Why the form opens with a required field empty. Saving it then must be stopped in the browser.

const sold = "billingAccounts(first: 20, where: { hasSellerWith: { id: $tenant } })";
const hired = "relationships(first: 20, where: { status: ACTIVE, hasClientWith: { id: $tenant } })";
const designed = "projects(first: 20, where: { designStatus: APPROVED })";
const colleagues = "members(first: 20, where: { email: \"manager@demo.example\" })";
const subscribers = "subscribers(first: 20, where: { connectionType: PPPOE })";

export const editForms = {
  circle: [
    { form: "own/Profile.tsx updateProfile", at: "/profile", press: ["Change name"] },
    { form: "settings/Organisation.tsx updateTenant", at: "/organisation", press: ["Rename"] },
    { form: "settings/Organisation.tsx updateTenant", at: "/organisation", press: ["Change"], section: "Signing in" },
    { form: "settings/Organisation.tsx setFixRules", at: "/organisation", press: ["Edit"] },
    { form: "settings/Organisation.tsx setTenantSettings", at: "/organisation", press: ["Hiring approval"] },
    { form: "people/Designations.tsx updateDesignation", at: "/designations", press: ["Edit"] },
    { form: "people/Member.tsx setAppointments", at: "/people/:id", of: colleagues, press: ["Change designations"] },
    { form: "people/Member.tsx setSiteGrant", at: "/people/:id", of: colleagues, press: ["Edit"] },
    { form: "people/extras.tsx updateMemberPermissions", at: "/people/:id", of: colleagues, press: ["Give extra permissions"] },
    { form: "people/extras.tsx updateMemberPermissions", at: "/people/:id", of: colleagues, press: ["Restrict permissions"] },
    { form: "vendors/relationshipSteps.ts proposeTerms", at: "/vendors/:id", of: hired, press: ["Propose terms"] },
    { form: "vendors/relationshipSteps.ts updateRelationship", at: "/vendors/:id", of: hired, press: ["Edit"] },
    { form: "vendors/relationshipSteps.ts updateVendorProfile", at: "/vendors/:id", of: hired, press: ["Edit their profile"] },
    { form: "sites/Site.tsx updateSite", at: "/sites/:id", of: "sites(first: 5)", press: ["Edit"] },
    { form: "sites/Sites.tsx updateRegion", at: "/sites?tab=regions", press: ["Rename"] },
    { form: "projects/Equipment.tsx updateEquipmentModel", at: "/equipment?q=SB-600", press: ["Edit"] },
    { form: "projects/Equipment.tsx updateEquipmentCategory", at: "/equipment?tab=categories", press: ["Edit"] },
    { form: "projects/Project.tsx updateProject", at: "/projects/:id", of: designed, press: ["Rename"] },
    { form: "projects/Inventory.tsx setInventory", at: "/projects/:id?tab=inventory", of: designed, press: ["Edit"] },
    { form: "projects/Design.tsx updateDesign", at: "/projects/:id?tab=design", of: designed, press: ["Change the design"] },
    { form: "projects/Design.tsx updateDesign", at: "/projects/:id?tab=design", of: designed, press: ["Change the design", "Next"] },
    { form: "work/steps.ts rescheduleTask", at: "/tasks/:id", of: "tasks(first: 5, where: { status: IN_PROGRESS })", press: ["Reschedule"] },
    { form: "accounts/Credits.tsx updateBillingAccount", at: "/billing?tab=credits", press: ["Buy automatically"] },
  ],
  crew: [
    { form: "work/Teams.tsx updateTeam", at: "/teams", press: ["Edit"] },
  ],
  outsider: [
    { form: "settings/Webhooks.tsx updateWebhookEndpoint", at: "/webhooks", press: ["Edit"] },
  ],
  rigger: [
    { form: "settings/setup.tsx setSellerSettings", at: "/customers", press: ["New customer", "Fill in your invoicing details"], blank: "It is offered only while details are missing." },
  ],
  corporate: [
    { form: "corporate/Consolidated.tsx consolidateAccounts", at: "/circles?tab=billing", press: ["Choose circles"] },
    { form: "operator/tenantSteps.ts updateTenant", at: "/circles?tab=governance", press: ["Edit"] },
  ],
  vendor: [
    { form: "settings/Invoicing.tsx setSellerSettings", at: "/invoicing" },
    { form: "selling/Dunning.tsx setSellerSettings", at: "/dunning?tab=schedule" },
    { form: "settings/Notices.tsx setNoticeSettings", at: "/notices?tab=sending" },
    { form: "settings/Templates.tsx setNoticeTemplate", at: "/notices?tab=templates", press: ["Edit"] },
    { form: "settings/Gateways.tsx setPaymentGateway", at: "/gateways", press: ["Edit"], section: "Online payments" },
    { form: "settings/Gateways.tsx updatePaymentOption", at: "/gateways", press: ["Edit"], section: "Other ways to pay" },
    { form: "plans/Builder.tsx applyPriceList", at: "/plans/:id", of: "plans(first: 5, where: { current: true, hasProductWith: { hasSellerWith: { id: $tenant } } })" },
    { form: "accounts/steps.ts updateBillingAccount", at: "/accounts/:id", of: sold, press: ["Billing details"] },
    { form: "accounts/steps.ts updateCustomer", at: "/accounts/:id", of: sold, press: ["Edit the customer"] },
    { form: "accounts/currency.tsx updateBillingAccount", at: "/accounts/:id", of: "billingAccounts(first: 1, where: { code: \"UNBILLED\" })", press: ["Change the currency"] },
    { form: "accounts/Subscription.tsx setAccountPrice", at: "/accounts/:id", of: sold, press: ["Set their own price"], blank: "It adds a price from a day on." },
    { form: "invoices/steps.tsx updateInvoice", at: "/invoices/:id", of: "invoices(first: 5, where: { status: DRAFT, origin: ONE_OFF })", press: ["Edit"] },
  ],
  subvendor: [
    { form: "settings/Notices.tsx setTextingAccount", at: "/notices?tab=sending", press: ["Change"] },
  ],
  isp: [
    { form: "isp/PointsOfSale.tsx setBandwidthPool", at: "/points-of-sale", press: ["Set the total bandwidth"] },
    { form: "isp/PointsOfSale.tsx updatePointOfSale", at: "/points-of-sale", press: ["Edit"] },
    { form: "isp/Routers.tsx updateRouter", at: "/routers", press: ["Edit"] },
    { form: "isp/steps.tsx updateSubscriber", at: "/subscribers/:id", of: subscribers, press: ["Edit"] },
    { form: "isp/steps.tsx setPaidThrough", at: "/subscribers/:id", of: subscribers, press: ["Correct the paid-until date"] },
    { form: "isp/connectionSteps.tsx changeConnection", at: "/subscribers/:id", of: subscribers, press: ["Change the connection"] },
    { form: "isp/connectionSteps.tsx changeConnection", at: "/subscribers/:id", of: subscribers, press: ["Set the PPPoE name and password"] },
  ],
  operator: [
    { form: "accounts/addOns.ts setAddOns", at: "/accounts/:id", of: sold, press: ["Add-ons"] },
    { form: "operator/MasterData.tsx updateTelecomCircle", at: "/master-data", press: ["Edit"] },
    { form: "operator/MasterData.tsx updateSector", at: "/master-data?tab=sectors", press: ["Rename"] },
    { form: "operator/MasterData.tsx updateIndustry", at: "/master-data?tab=sectors", press: ["Rename its industry"] },
    { form: "selling/Settlements.tsx setPayoutAgreement", at: "/settlements?tab=agreements", press: ["Edit"] },
    { form: "selling/Settlements.tsx setPayoutAgreement", at: "/settlements?tab=agreements", press: ["New agreement"] },
  ],
};
