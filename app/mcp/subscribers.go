package mcp

var subscriberTools = []tool{{
	name: "find_subscribers", title: "Find a subscriber", takes: subscriberSearch{},
	description: "An internet provider's subscribers, with their plan, speed, balance, whether they are online, and why they are suspended. " +
		"Use it for a question about one of them. Give their account.id to billing_status or list_invoices for their bills. Needs subscribers.read.",
	operation: `query McpSubscribers($first: Int, $after: Cursor, $where: SubscriberWhereInput) {
		subscribers(first: $first, after: $after, where: $where) { ` + pageFields + ` nodes {
			id name phone email username status suspendedFor online downloadKbps uploadKbps pointOfSale { name }
			subscription { plan { name } status renewsOn expiresOn } account { id code } balance ` + money + ` } } }`,
}}

type subscriberSearch struct {
	Text   shortText        `json:"text,omitempty" jsonschema:"Part of their name, mail address, user name, MAC address, account's code or phone number. Give a number as digits with no spaces or leading zero."`
	Status subscriberStatus `json:"status,omitempty" jsonschema:"Only those with this status. TERMINATED have left."`
	paging
}

func (a subscriberSearch) variables(string) object {
	return a.matching(object{"or": containing(a.Text, "name", "phone", "email", "username", "macAddress", "hasAccountWith.code"), "status": a.Status})
}
