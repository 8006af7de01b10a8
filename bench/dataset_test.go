package bench

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/store/storetest"
)

// Task n is at site n, belongs to circle n % working, and is with the vendor of the same number. Person n is of that circle too.
// The newest tenth of the tasks are still to do, and the rest approved.
const (
	circles, working      = 1000, 100
	vendors, people       = 10_000, 10_000
	fullTasks, smallTasks = 100_000, 10_000
	itemsOfTask           = 10
	// Circles have the numbers below this one, which is their corporate's, and vendors those from firstVendor.
	corporate, firstVendor = circles, 2 * circles
)

func id(prefix string, n int) string { return fmt.Sprintf("%s_%026d", prefix, n) }

// idOf is id, of an SQL expression.
func idOf(prefix, n string) string {
	return fmt.Sprintf("'%s_' || lpad((%s)::text, 26, '0')", prefix, n)
}

// tokenOf signs person n in, as login would. Person number `people` is the corporate's. The peer reads the tenant from the token.
func tokenOf(b *testing.B, n int) string {
	b.Helper()
	token, err := jwt.NewWithClaims(jwt.SigningMethodHS256, jwt.MapClaims{
		"iss": "teleops", "sid": id("device", n), "exp": time.Now().Add(time.Hour).Unix(), "tenant": id("tenant", n%working),
	}).SignedString([]byte(SigningKey))
	require.NoError(b, err)
	return token
}

type columns = map[string]string

// multiply adds copies of a row that the server made, numbered n from first. The columns are SQL, and the rest is as in the original.
func multiply(s *Server, table, originalID string, first, count int, changed columns) {
	prefix, _, _ := strings.Cut(originalID, "_")
	names := s.Column("SELECT column_name FROM information_schema.columns WHERE table_name = $1 ORDER BY ordinal_position", table)
	for i, name := range names {
		if names[i] = cmp.Or(changed[name], fmt.Sprintf("original.%q", name)); name == "id" {
			names[i] = idOf(prefix, "n")
		}
	}
	s.Exec(fmt.Sprintf("INSERT INTO %s SELECT %s FROM %[1]s original, generate_series($2::int, $3::int) n WHERE original.id = $1 ORDER BY n", table, strings.Join(names, ", ")),
		originalID, first, first+count-1)
}

// grant lets tenants see resources, for each n below count. Each is an SQL expression.
func grant(s *Server, count int, source string, tenantResourceWritable ...[3]string) {
	var rows []string
	for _, g := range tenantResourceWritable {
		rows = append(rows, fmt.Sprintf("(%s, %s, %s)", g[0], g[1], g[2]))
	}
	s.Exec(fmt.Sprintf(`INSERT INTO grants (id, created_at, updated_at, source_id, tenant_id, resource_id, writable)
		SELECT %s, now(), now(), %s, g.* FROM generate_series(0, $1::int - 1) n, LATERAL (VALUES %s) g`, idOf("grant", "nextval('bench_grants')"), source, strings.Join(rows, ", ")), count)
}

func (r *rig) provideData(b *testing.B) {
	b.Helper()
	admin := Remote(b, "")
	if admin.Direct = storetest.Direct(b, r.postgres.URL("postgres")); len(admin.Column("SELECT datname FROM pg_database WHERE datname = 'ready'")) > 0 {
		return
	}
	start := time.Now()
	admin.Exec("CREATE DATABASE small")
	server := r.serve(b, "small", "--demo")
	model := takeModels(server.Server)
	require.NoError(b, server.Signal(syscall.SIGTERM))
	server.Exec("CREATE SEQUENCE bench_grants")
	model.addTenants(server.Server)
	require.NoError(b, server.Direct.Close())
	admin.Exec(`CREATE DATABASE whole STRATEGY FILE_COPY TEMPLATE small`)
	for database, tasks := range map[string]int{"small": smallTasks, "whole": fullTasks} {
		s := Remote(b, "")
		s.Direct = storetest.Direct(b, r.postgres.URL(database))
		s.Direct.SetMaxOpenConns(1)
		s.Exec("SET session_replication_role = replica") // Checking the foreign keys would take most of the time.
		model.addWork(s, tasks)
		s.Exec("VACUUM (FREEZE, ANALYZE)")
		require.NoError(b, s.Direct.Close())
	}
	admin.Exec("CREATE DATABASE ready")
	fmt.Printf("The data sets took %s to build.\n", time.Since(start).Round(time.Second))
}

// models has the id of one row that the server made, for each thing that is multiplied.
type models map[string]string

func takeModels(s *Server) models {
	circle := s.As("circle")
	task := circle.NewTaskOf(slices.Repeat([]string{"PSU"}, itemsOfTask)...)
	circle.HandOver(task, s.As("vendor")).OK()
	m := models{
		"corporate": s.As("corporate").ID(), "circle": circle.ID(), "vendor": s.As("vendor").ID(), "relationship": circle.RelationshipWith(s.As("vendor")),
		"task": task.ID, "site": task.SiteID, "item": task.Items[0], "area": circle.First("telecomCircles"),
		"user": s.Column("SELECT id FROM users WHERE email = 'circle@demo.example'")[0],
	}
	for _, next := range [][3]string{
		{"member", "members WHERE user_id", "user"}, {"device", "devices WHERE user_id", "user"}, {"appointment", "appointments WHERE member_id", "member"},
		{"designation", "designations WHERE super_admin AND tenant_id", "circle"}, {"terms", "relationship_terms WHERE agreed_at IS NOT NULL AND relationship_id", "relationship"},
		{"handover", "handovers WHERE task_id", "task"}, {"taskSite", "task_sites WHERE task_id", "task"},
	} {
		m[next[0]] = s.Column("SELECT id FROM "+next[1]+" = $1", m[next[2]])[0]
	}
	return m
}

func (m models) id(thing, n string) string {
	prefix, _, _ := strings.Cut(m[thing], "_")
	return idOf(prefix, n)
}

var theCorporate = idOf("tenant", fmt.Sprint(corporate))

// The first circle hires every vendor. Relationships from number `vendors` on are those of the other working circles.
func (m models) addTenants(s *Server) {
	named := func(name string) columns { return columns{"name": "'" + name + " ' || n", "slug": "'bench-' || n"} }
	multiply(s, "telecom_circles", m["area"], 0, circles, columns{"code": "'B' || n", "name": "'Area ' || n"})
	multiply(s, "tenants", m["corporate"], corporate, 1, named("Corporate"))
	circle := named("Circle")
	circle["corporate_id"], circle["telecom_circle_id"] = theCorporate, m.id("area", "n")
	multiply(s, "tenants", m["circle"], 0, circles, circle)
	multiply(s, "tenants", m["vendor"], firstVendor, vendors, named("Vendor"))

	own := fmt.Sprintf("CASE n WHEN %d THEN %d ELSE n %% %d END", people, corporate, working)
	tenant, email := idOf("tenant", own), "'person' || n || '@bench.example'"
	multiply(s, "designations", m["designation"], 0, circles+1, columns{"tenant_id": idOf("tenant", "n")})
	multiply(s, "users", m["user"], 0, people+1, columns{"email": email})
	multiply(s, "members", m["member"], 0, people+1, columns{"email": email, "tenant_id": tenant, "user_id": m.id("user", "n")})
	multiply(s, "appointments", m["appointment"], 0, people+1, columns{"tenant_id": tenant, "member_id": m.id("member", "n"), "designation_id": m.id("designation", own)})
	multiply(s, "devices", m["device"], 0, people+1, columns{"user_id": m.id("user", "n"), "default_tenant_id": tenant})

	count, link := vendors+working-1, m.id("relationship", "n")
	hirer := fmt.Sprintf("greatest(n - %d + 1, 0)", vendors)
	client, vendor := idOf("tenant", hirer), idOf("tenant", fmt.Sprintf("%d + CASE WHEN n < %d THEN n ELSE %s END", firstVendor, vendors, hirer))
	multiply(s, "relationships", m["relationship"], 0, count, columns{"chain_id": link, "client_id": client, "vendor_id": vendor, "client_path": "jsonb_build_array(" + client + ")"})
	multiply(s, "relationship_terms", m["terms"], 0, count, columns{"relationship_id": link, "client_id": client, "vendor_id": vendor})
	grant(s, count, link, [3]string{client, link, "false"}, [3]string{vendor, link, "false"}, [3]string{theCorporate, link, "false"},
		[3]string{client, vendor, "false"}, [3]string{vendor, client, "false"}, [3]string{theCorporate, vendor, "false"})
}

func (m models) addWork(s *Server, tasks int) {
	circle, vendor := idOf("tenant", fmt.Sprint("n % ", working)), idOf("tenant", fmt.Sprint(firstVendor, " + n % ", working))
	ifDone := func(n, done, open string) string {
		return fmt.Sprintf("CASE WHEN %s < %d THEN %s ELSE %s END", n, tasks*9/10, done, open)
	}
	task, site, handover := idOf("task", "n"), idOf("site", "n"), idOf("handover", "n")
	link := fmt.Sprintf("CASE n %% %d WHEN 0 THEN 0 ELSE %d + n %% %[1]d - 1 END", working, vendors)
	multiply(s, "sites", m["site"], 0, tasks, columns{
		"tenant_id": circle, "code": "'S-' || n", "name": "'Site ' || n", "latitude": "10 + (n * 7919 % 20011) / 1000.0", "longitude": "70 + (n * 6007 % 15013) / 1000.0",
	})
	found, then := ifDone("n", fmt.Sprint(itemsOfTask), "0"), ifDone("n", "now()", "NULL")
	multiply(s, "tasks", m["task"], 0, tasks, columns{
		"tenant_id": circle, "holder_id": vendor, "title": "'Audit site ' || n", "status": ifDone("n", "'APPROVED'", "original.status"), "found": found, "complete": found, "done_at": then,
	})
	multiply(s, "task_sites", m["taskSite"], 0, tasks, columns{"task_id": task, "site_id": site})
	multiply(s, "handovers", m["handover"], 0, tasks, columns{
		"task_id": task, "client_id": circle, "vendor_id": vendor, "relationship_id": m.id("relationship", link), "terms_id": m.id("terms", link),
		"delivered_at": then, "approved_at": then, "items": found,
	})
	grant(s, tasks, task, [3]string{circle, task, "true"}, [3]string{theCorporate, task, "false"},
		[3]string{circle, handover, "true"}, [3]string{theCorporate, handover, "false"}, [3]string{vendor, handover, "false"})
	grant(s, tasks, handover, [3]string{vendor, task, "true"}, [3]string{vendor, site, "false"})
	of := fmt.Sprint("(n / ", itemsOfTask, ")")
	multiply(s, "verifications", m["item"], 0, tasks*itemsOfTask, columns{
		"task_id": idOf("task", of), "site_id": idOf("site", of), "tenant_id": idOf("tenant", fmt.Sprint(of, " % ", working)),
		"result": ifDone(of, "'FOUND'", "'PENDING'"), "verified_at": ifDone(of, "now()", "NULL"), "complete": ifDone(of, "true", "false"),
		"serial_number": ifDone(of, "'SN' || n", "NULL"), "serial_key": ifDone(of, "'SN' || n", "NULL"),
	})
}
