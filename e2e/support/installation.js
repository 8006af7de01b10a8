// An installation with no sample data, and the first steps that people take on it, all through its screens.
import { openWindow } from "./browser.js";
import { Console } from "./console.js";
import { mailedLink } from "./mail.js";
import { operatorEmail, password } from "./server.js";

const kinds = { CORPORATE: /telecom operator/, VENDOR: /contractor/, ISP: /internet service provider/ };

/** The people of one test, on a server from `startEmptyServer`. Each gets a browser window of their own. */
export class Installation {
  #operator;

  constructor(t, browser, server) {
    this.t = t;
    this.browser = browser;
    this.server = server;
  }

  /** Opens a page of the console, as nobody. The options are those of `openWindow`. */
  async open(path = "/", options = {}) {
    return Console.open(await openWindow(this.t, this.browser, this.server.origin, options), path);
  }

  async signIn(email) {
    return (await this.open()).signIn(email);
  }

  async operator() {
    this.#operator ??= await this.signIn(operatorEmail);
    return this.#operator;
  }

  /** Opens the link to a page, such as "/hire", in the latest such mail to an address: in a tab that is given, or else in a new window. */
  async followMail(email, page, tab = undefined) {
    const link = await mailedLink(this.server, email, page);
    if (!tab) {
      return this.open(link);
    }
    await tab.page.goto(link);
    await tab.settled();
    return tab;
  }

  /**
   * Fills in the registration and confirms the address, after which the tenant waits for approval.
   * `fields` are more of the form's fields, by label. `tab` is one that already shows the form.
   */
  async register({ kind, name, email, person = `Admin of ${name}`, fields = {}, tab = undefined }) {
    const founder = tab ?? (await this.open("/register"));
    await founder.fill({ ...(kind && { "We are": kinds[kind] }), Organisation: name, Country: /^India$/, "Your name": person, Email: email, Password: password, ...fields });
    await founder.press("Register");
    await founder.sees("Check your email");
    await this.followMail(email, "/verify", founder);
    await founder.press("Confirm");
    await founder.sees(`${name} now waits for approval`);
    return founder;
  }

  async approve(name) {
    const operator = await this.operator();
    await operator.page.goto("/");
    await operator.settled();
    await operator.choose("Approvals");
    await operator.press("Approve", operator.row(name));
    await operator.sees(`${name} is approved`);
  }

  /** Registers a tenant and has the operator approve it. Returns its founder's tab, signed in. */
  async newTenant(registration) {
    const founder = await this.register(registration);
    await this.approve(registration.name);
    await founder.page.goto("/");
    return founder.signIn(registration.email);
  }

  /** Accepts a mailed invitation as a new person. Returns their tab, signed in. */
  async join(email, person) {
    const tab = await this.followMail(email, "/join");
    await tab.fill({ "Your name": person, "Choose a password": password });
    await tab.press("Accept");
    await tab.follow("Sign in");
    return tab.signIn(email);
  }
}
