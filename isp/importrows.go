package isp

import (
	"regexp"
	"slices"
	"strings"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/subscriber"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/sheets"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/schema/stored"
)

// SheetFields is the columns of a spreadsheet of subscribers.
var SheetFields = []sheets.Field{
	{Name: "name", Synonyms: []string{"name", "subscribername", "customername", "fullname", "subscriber", "customer"}},
	{Name: "phone", Synonyms: []string{"phone", "mobile", "phonenumber", "mobilenumber", "phoneno", "mobileno", "contactno", "contactnumber", "contact"}},
	{Name: "email", Synonyms: []string{"email", "emailaddress", "emailid", "mail", "mailaddress", "mailid"}},
	{Name: "address", Synonyms: []string{"installationaddress", "address", "street"}},
	{Name: "city", Synonyms: []string{"city", "town"}},
	{Name: "postalCode", Synonyms: []string{"postalcode", "pincode", "pin", "postcode", "zip", "zipcode"}},
	{Name: "state", Synonyms: []string{"state", "statecode", "province"}},
	{Name: "country", Synonyms: []string{"country", "countrycode"}},
	{Name: "nationalID", Synonyms: []string{"nationalid", "aadhaar", "aadhaarno", "aadhaarnumber", "aadhar", "aadharno", "idnumber"}},
	{Name: "pointOfSale", Synonyms: []string{"pointofsale", "pos", "branch"}},
	{Name: "connection", Synonyms: []string{"connection", "connectiontype", "type"}},
	{Name: "username", Synonyms: []string{"username", "pppoeusername", "pppoeuser", "login"}},
	{Name: "password", Synonyms: []string{"password", "pppoepassword"}},
	{Name: "ipAddress", Synonyms: []string{"ipaddress", "staticip", "ip"}},
	{Name: "macAddress", Synonyms: []string{"macaddress", "mac"}},
	{Name: "autoRenew", Synonyms: []string{"autorenew", "autorenewal"}},
	{Name: "joinedOn", Synonyms: []string{"joinedon", "joined", "joiningdate", "dateofjoining", "installationdate", "activationdate"}},
	{Name: "plan", Synonyms: []string{"plan", "planname", "package"}},
	{Name: "renewsOn", Synonyms: []string{"renewson", "renewaldate", "nextrenewal", "nextbillingdate"}},
	{Name: "paidThrough", Synonyms: []string{"paidthrough", "paiduntil", "paidtill", "validtill", "validuntil", "expiry", "expirydate"}},
	{Name: "status", Synonyms: []string{"status", "accountstatus"}},
}

var (
	connectionTypes = map[string]subscriber.ConnectionType{
		"static": subscriber.ConnectionTypeSTATIC, "staticip": subscriber.ConnectionTypeSTATIC, "pppoe": subscriber.ConnectionTypePPPOE,
		"dynamic": subscriber.ConnectionTypeDYNAMIC, "dynamicip": subscriber.ConnectionTypeDYNAMIC, "dhcp": subscriber.ConnectionTypeDYNAMIC,
	}
	// Some programs export a column of digits as decimals.
	wholeNumber = regexp.MustCompile(`^(\d+)\.0+$`)
	yesOrNo     = map[string]bool{"yes": true, "y": true, "true": true, "1": true, "no": false, "n": false, "false": false, "0": false}
)

// subscriberRow is a row whose cells have been read, and not yet checked like any other registration.
type subscriberRow struct {
	RegisterSubscriberInput
	number int
	// These are set where the row has that cell, and the value is not a default or a guess.
	saysAutoRenew, saysConnectionType bool
	planID                            string
	// renewsOn is the first day that is not paid for.
	renewsOn *civil.Date
	// paidDayField is the field that renewsOn was read from.
	paidDayField string
}

// rowReader has the ids of points of sale and of plans, by their names and keys in lower case. An ambiguous name has "".
type rowReader struct {
	pointsOfSale, plans map[string]string
	monthFirst          bool
}

func cellOf(row sheets.Row, field string) string {
	return row.Cells[slices.IndexFunc(SheetFields, func(f sheets.Field) bool { return f.Name == field })]
}

func newRowReader(table *sheets.Table, pointsOfSale []*ent.PointOfSale, plans []*ent.Plan, country string) rowReader {
	r := rowReader{pointsOfSale: map[string]string{}, plans: map[string]string{}}
	add := func(to map[string]string, id string, names ...string) {
		for _, name := range relay.Distinct(names, strings.ToLower) {
			if _, taken := to[name]; taken {
				to[name] = ""
			} else {
				to[name] = id
			}
		}
	}
	for _, pos := range pointsOfSale {
		add(r.pointsOfSale, pos.ID, pos.Name, pos.Code)
	}
	for _, p := range plans {
		add(r.plans, p.ID, p.Name, p.Key)
	}
	var dates []string
	for _, row := range table.Rows {
		dates = append(dates, cellOf(row, "joinedOn"), cellOf(row, "renewsOn"), cellOf(row, "paidThrough"))
	}
	r.monthFirst = sheets.MonthFirst(dates, country == "US")
	return r
}

// rowCells reads one row, and collects what is wrong with it.
type rowCells struct {
	row    sheets.Row
	faults fault.Fields
}

func (c *rowCells) quoted(field string) fault.Quoted { return fault.Quoted(cellOf(c.row, field)) }

// text joins the lines of a cell that was wrapped.
func (c *rowCells) text(field string) string {
	return strings.Join(strings.Fields(cellOf(c.row, field)), " ")
}

// optional returns nil for an empty cell, and refuses a number whose digits a spreadsheet has lost.
func (c *rowCells) optional(field string) *string {
	text := cellOf(c.row, field)
	if field != "password" {
		if err := sheets.Code(text); err != nil {
			c.faults.AddError(field, err)
		}
		text = wholeNumber.ReplaceAllString(text, "$1")
	}
	validated := &text
	validate.BlankToNil(&validated)
	return validated
}

func (c *rowCells) date(field string, monthFirst bool) *civil.Date {
	if c.text(field) == "" {
		return nil
	}
	day, err := sheets.Date(c.text(field), monthFirst)
	if err != nil {
		c.faults.Add(field, "CELL_IS_NO_DATE", "is {value}, and must be a date, such as 31/01/2026, 2026-01-31 or 31 Jan 2026", c.quoted(field))
	}
	return &day
}

// firstUnpaidDay reads whichever the row has of the last paid day and the day after it.
func (c *rowCells) firstUnpaidDay(monthFirst bool) *civil.Date {
	renewsOn, lastPaid := c.date("renewsOn", monthFirst), c.date("paidThrough", monthFirst)
	if lastPaid == nil {
		return renewsOn
	}
	dayAfter := lastPaid.AddDays(1)
	if renewsOn != nil && *renewsOn != dayAfter && renewsOn.IsValid() && lastPaid.IsValid() {
		c.faults.Add("renewsOn", "PAID_DAYS_DISAGREE", "is {value}, and must be the day after the last paid one, {lastPaid}", c.quoted("renewsOn"), *lastPaid)
	}
	return &dayAfter
}

func (c *rowCells) idOf(field string, known map[string]string, what string) string {
	id := known[strings.ToLower(c.text(field))]
	if id == "" && c.text(field) != "" {
		c.faults.Add(field, "CELL_NAMES_NO_RECORD", "is {value}, and must be the name of exactly one of {records}", c.quoted(field), what)
	}
	return id
}

// connection goes by the other cells where the type is not given.
func (c *rowCells) connection() *ConnectionInput {
	input := &ConnectionInput{Username: c.optional("username"), Password: c.optional("password"), IPAddress: c.optional("ipAddress"), MACAddress: c.optional("macAddress")}
	switch name := strings.Join(plainWords(c.text("connection")), ""); {
	case c.text("connection") != "":
		if input.Type = connectionTypes[name]; input.Type == "" {
			c.faults.Add("connection", "CELL_IS_NO_CONNECTION_TYPE", "is {value}, and must be static, PPPoE or dynamic", c.quoted("connection"))
		}
	case input.Username != nil:
		input.Type = subscriber.ConnectionTypePPPOE
	case input.IPAddress != nil:
		input.Type = subscriber.ConnectionTypeSTATIC
	default:
		input.Type = subscriber.ConnectionTypeDYNAMIC
	}
	if input.Type == subscriber.ConnectionTypePPPOE { // Other systems list the address of each PPPoE subscriber's device.
		input.MACAddress = nil
	}
	return input
}

func (r rowReader) read(row sheets.Row) (entry subscriberRow, faults fault.Fields) {
	if row.Problem != nil {
		faults.AddError("", row.Problem)
		return entry, faults
	}
	c := &rowCells{row: row}
	entry.number, entry.saysConnectionType = row.Number, c.text("connection") != ""
	entry.RegisterSubscriberInput = RegisterSubscriberInput{
		Name: c.text("name"), Phone: relay.Deref(c.optional("phone")), Email: strings.ToLower(c.text("email")), NationalID: c.optional("nationalID"),
		Address: &stored.InstallationAddress{
			Line: c.text("address"), City: c.optional("city"), PostalCode: c.optional("postalCode"), State: c.optional("state"), Country: c.optional("country"),
		},
		JoinedOn: c.date("joinedOn", r.monthFirst), Connection: c.connection(),
	}
	if country := entry.Address.Country; country != nil && strings.EqualFold(*country, "India") {
		*country = tax.India
	}
	if id := c.idOf("pointOfSale", r.pointsOfSale, "your points of sale"); id != "" {
		entry.PointOfSaleID = &id
	}
	if status := c.text("status"); status != "" && !strings.EqualFold(status, "active") {
		c.faults.Add("status", "ROW_IS_NOT_ACTIVE", "is {value}, and only active subscribers are imported", c.quoted("status"))
	}
	entry.planID, entry.renewsOn = c.idOf("plan", r.plans, "your plans for the internet"), c.firstUnpaidDay(r.monthFirst)
	entry.paidDayField = "renewsOn"
	if c.text("paidThrough") != "" {
		entry.paidDayField = "paidThrough"
	}
	if entry.AutoRenew, entry.saysAutoRenew = yesOrNo[strings.ToLower(c.text("autoRenew"))]; !entry.saysAutoRenew {
		if entry.AutoRenew = true; c.text("autoRenew") != "" {
			c.faults.Add("autoRenew", "CELL_IS_NOT_YES_OR_NO", "is {value}, and must be yes or no", c.quoted("autoRenew"))
		}
	}
	return entry, c.faults
}
