package isp_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

const sheet = `Customer Name,Mobile No,E-mail,Installation Address,State,PPPoE Username,Password,Static IP,Joining Date,Plan,Auto renew
Asha Rao,098765 43210,Asha@demo.example,"1 Test Lane,
Arera",Madhya Pradesh,asha01,old password,,13/02/2024,home 100,Yes
Bina Das,+91-98765-43211,bina@demo.example,2 Test Lane,M.P.,,,10.0.0.7,5 Mar 2024,,no
Chitra Nair,9876543212.0,chitra@demo.example,3 Test Lane,Kerala,,,,01/04/24,,
`

func (p provider) load(file string, options V) string {
	report := p.Upload("importSubscribers", options, []byte(file), "stored created updated unchanged problems { row message }").OK()
	return strings.TrimSpace(fmt.Sprint(report.Get("[stored,created,updated,unchanged]"), " ", strings.Join(Strings(report.Get("problems.#.[row,message]")), " ")))
}

func TestImportReadsPhonesAndDatesAsTyped(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	p.Mutate("addIPAddresses", V{"addresses": "10.0.0.0/28"}).OK()
	p.s.WritesNothing(func() { require.Equal(t, "[false,3,0,0]", p.load(sheet, V{"dryRun": true})) })
	require.Equal(t, "[true,3,0,0]", p.load(sheet, nil))
	var rows []string
	for _, id := range p.List("subscribers", "id") {
		rows = append(rows, p.Show(id, "phone", "address.line", "joinedOn", "connectionType", "ipAddress.address", "autoRenew"))
	}
	equal(t, rows, "+919876543210 1 Test Lane, Arera 2024-02-13 PPPOE - true", "+919876543211 2 Test Lane 2024-03-05 STATIC 10.0.0.7 false", "+919876543212 3 Test Lane 2024-04-01 DYNAMIC - true")
	p.s.WorkJobs()
	require.Equal(t, "20M/100M", p.Access("asha01"))
	require.Contains(t, p.load(strings.Replace(sheet, "asha01", "asha02", 1), nil), "which an import does not change")
	require.Equal(t, "[true,0,1,2]", p.load(strings.Replace(sheet, "Bina Das", "Bina Sen", 1), nil))
}

func TestImportWithProblemsNamesThemAndStoresNothing(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	file := sheet + "Devi,12,devi@demo.example,4 Test Lane,Kerala,,,,,,\nAgain,9876543210,asha@demo.example,5 Test Lane,Kerala,,,,31/02/2024,Gold,\n"
	p.s.WritesNothing(func() {
		report := p.load(file, nil)
		for _, want := range []string{"[false,", "ipAddress is not a free address", "phone ", `joinedOn is \"31/02/2024\"`, `plan is \"Gold\"`, "email is also in row 2"} {
			require.Contains(t, report, want)
		}
	})
	require.Contains(t, p.load(file, V{"skipInvalidRows": true}), "[true,2,0,0]")
	require.Len(t, p.List("customers", "id"), 2)
	p.Upload("importSubscribers", nil, []byte("name,phone,email,address\n"+strings.Repeat("a,b,c,d\n", 5001)), "stored").Fails(fault.LimitExceeded)
}

func TestImportedSubscriberIsNotBilledAgainForWhatTheyHavePaid(t *testing.T) {
	t.Parallel()
	p := newProvider(t)
	file := "name,phone,email,address,state,username,password,plan,paid until,status\n"
	for i, rest := range []string{"15/01/2031,Active", "15/01/2030,", "15/01/2031,Terminated"} {
		file += fmt.Sprintf("Asha,9876543210,home%[1]d@demo.example,1 Test Lane,MP,91987654321%[1]d,1234,Starter 30,%s\n", i, rest)
	}
	report := p.load(file, V{"skipInvalidRows": true})
	require.Regexp(t, `^\[true,1,0,0\] \[3,"paidThrough needs.*\[4,"status is`, report)
	p.s.WorkJobs()
	who := Subscriber{Account: Account{Client: p.Client, ID: p.List("subscribers", "account.id")[0]}, SubscriberID: p.First("subscribers")}
	require.Equal(t, "ACTIVE 0.00 10M/30M", who.Has("subscription.status", "balance.amount")+" "+p.Access("919876543210"))
	p.s.RunOn("2031-01-16")
	equal(t, who.Each("invoices", "issuedOn", "total.amount"), "2031-01-16 469.64")
}
