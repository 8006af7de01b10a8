package bench

import (
	"fmt"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/store/storetest"
)

// The sample's circle gets one large project, all of which is with its technician, three vendors down. Task n is at site n.
const (
	crowdedSites, crowdedTasks, crowdedItemsOfTask = 20_000, 10_000, 5
	importedSubscribers                            = 5000
)

// crowded is a server on that data, with two ISPs: one that floods it, and a neighbour that must not notice.
type crowded struct {
	*Process
	projectID          string
	flooder, neighbour ISP
}

func (r *rig) serveCrowded(b *testing.B) crowded {
	b.Helper()
	admin := storetest.Direct(b, r.postgres.URL("postgres"))
	for _, statement := range []string{"DROP DATABASE IF EXISTS crowded WITH (FORCE)", "CREATE DATABASE crowded"} {
		_, err := admin.ExecContext(b.Context(), statement)
		require.NoError(b, err)
	}
	require.NoError(b, r.serve(b, "crowded", "--demo", "--encryption-keys", EncryptionKey).Signal(syscall.SIGTERM))

	// Registering a tenant needs its mail, which only a server in this process hands over.
	s := Start(b, Options{DatabaseURL: r.postgres.URL("crowded")})
	c := crowded{projectID: addLargeProject(s), flooder: s.NewISP("flooder"), neighbour: s.NewISP("neighbour")}
	for _, provider := range []ISP{c.flooder, c.neighbour} {
		provider.Sell(internetPlan)
	}
	c.neighbour.Upload("importSubscribers", nil, subscriberSheet("neighbour", 1), "stored").OK()
	s.WorkJobs()

	c.Process = r.serve(b, "crowded", "--encryption-keys", EncryptionKey)
	for _, provider := range []*ISP{&c.flooder, &c.neighbour} {
		provider.Client, provider.Radius = c.WithToken(provider.Token), c.WithToken(provider.Radius.Token)
	}
	return c
}

var internetPlan = PriceList("home", "internet: {downloadMbps: 50, uploadMbps: 10}, charges: [{key: fee, name: Fee, price: {model: FLAT, amount: 500}}]")

// subscriberSheet has subscribers whose PPPoE names are the prefix and a number from 0.
func subscriberSheet(prefix string, rows int) []byte {
	var sheet strings.Builder
	sheet.WriteString("name,phone,email,address,state,username,password,plan\n")
	for i := range rows {
		fmt.Fprintf(&sheet, "Subscriber %d,98260%05[1]d,%[2]s%[1]d@bench.example,1 Lake Road,MP,%[2]s%[1]d,a password,home\n", i, prefix)
	}
	return []byte(sheet.String())
}

// addLargeProject multiplies one task that the server has made, with its site, its handovers and their grants.
func addLargeProject(s *Server) (projectID string) {
	circle := s.As("circle")
	projectID = circle.Create("createProject", V{"name": "Large"})
	checklist := make([]V, crowdedItemsOfTask)
	for i := range checklist {
		checklist[i] = V{"equipment": "Card"}
	}
	model := s.SendToCrew(circle.NewTaskWith(circle.NewSite(), V{"projectID": projectID, "checklist": checklist}))

	task, site := idOf("task", "n"), idOf("site", "n")
	multiply(s, "sites", model.SiteID, 0, crowdedSites, columns{"code": "'L-' || n", "name": "'Site ' || n"})
	multiply(s, "tasks", model.ID, 0, crowdedTasks, columns{"title": "'Audit site ' || n"})
	multiply(s, "task_sites", s.Column("SELECT id FROM task_sites WHERE task_id = $1", model.ID)[0], 0, crowdedTasks, columns{"task_id": task, "site_id": site})
	of := fmt.Sprint("(n / ", crowdedItemsOfTask, ")")
	multiply(s, "verifications", model.Items[0], 0, crowdedTasks*crowdedItemsOfTask, columns{"task_id": idOf("task", of), "site_id": idOf("site", of)})

	copies := fmt.Sprintf("WHEN '%s' THEN %s WHEN '%s' THEN %s", model.ID, task, model.SiteID, site)
	handovers := s.Column("SELECT id FROM handovers WHERE task_id = $1 ORDER BY id", model.ID)
	for level, handoverID := range handovers {
		first := level * crowdedTasks
		multiply(s, "handovers", handoverID, first, crowdedTasks, columns{"task_id": idOf("task", fmt.Sprint("n - ", first))})
		copies += fmt.Sprintf(" WHEN '%s' THEN %s", handoverID, idOf("handover", fmt.Sprint("n + ", first)))
	}
	s.Exec(fmt.Sprintf(`INSERT INTO grants (id, created_at, updated_at, tenant_id, writable, source_id, resource_id)
		SELECT %s, now(), now(), tenant_id, writable, CASE source_id %s END, CASE resource_id %[2]s ELSE resource_id END
		FROM grants, generate_series(0, $2::int - 1) n WHERE source_id = ANY(string_to_array($1, ' '))`, idOf("grant", "row_number() OVER ()"), copies),
		model.ID+" "+strings.Join(handovers, " "), crowdedTasks)
	s.Exec("VACUUM (FREEZE, ANALYZE)")
	return projectID
}
