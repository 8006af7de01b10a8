package bench

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
)

const (
	siteFields = "code name latitude longitude"
	itemFields = "{ nodes { id equipment result serialNumber } }"
	ownTask    = "id title status sites(first: 1) { nodes { " + siteFields + " } } verifications(first: 10) " + itemFields
	peerTask   = "id: rowId title status taskSitesByTaskId(first: 1) { nodes { siteBySiteId { " + siteFields + " } } } " +
		"verificationsByTaskId(first: 10) { nodes { id: rowId equipment result serialNumber } }"
	oneTask, twentyTasks = "query($id: ID!) { node(id: $id) { ... on Task { " + ownTask + " } } }", "{ tasks(first: 20) { nodes { " + ownTask + " } } }"
)

func tokensOfCircles(b *testing.B) (tokens []string) {
	b.Helper()
	for n := range working {
		tokens = append(tokens, tokenOf(b, n))
	}
	return tokens
}

// readOf asks as any circle for one of its tasks, or for its first twenty.
func readOf(tokens []string, query string, shown, tasks int) func(*rand.Rand) request {
	return func(random *rand.Rand) request {
		n := random.IntN(tasks)
		q := request{token: tokens[n%working], query: query, variables: V{"id": id("task", n)}}
		if shown > 1 {
			n, q.variables = n%working+(shown-1)*working, V{"tenant": id("tenant", n%working)} // The peer is told whose they are.
		}
		q.want = map[string]int{id("task", n): 1, fmt.Sprintf(`"S-%d"`, n): 1, `"equipment"`: shown * itemsOfTask}
		return q
	}
}

// peerURL is that of a role which row security binds, and which may read only the tables of the query.
func (r *rig) peerURL(s *Server) string {
	s.Exec(`DO $$ BEGIN CREATE ROLE peer LOGIN; EXCEPTION WHEN duplicate_object THEN END $$;
		ALTER ROLE peer SET jit = off; GRANT SELECT ON tasks, task_sites, sites, verifications, grants, tenants TO peer`)
	return strings.Replace(s.DatabaseURL, "user=teleops", "user=peer", 1)
}

// startPostGraphile runs a process for each of two cores, since Node.js would use only one.
func startPostGraphile(b *testing.B, databaseURL string) (addresses []string, processes []*os.Process) {
	b.Helper()
	for range 2 {
		command := exec.CommandContext(b.Context(), "peers/node_modules/.bin/node", "peers/postgraphile.js")
		command.Env, command.Stderr = []string{"NODE_ENV=production", "GRAPHILE_ENV=production", "DATABASE_URL=" + databaseURL, "SIGNING_KEY=" + SigningKey}, os.Stderr
		output, err := command.StdoutPipe()
		require.NoError(b, err)
		require.NoError(b, command.Start())
		b.Cleanup(func() { _, _ = command.Process.Signal(syscall.SIGTERM), command.Wait() })
		address, err := bufio.NewReader(output).ReadString('\n')
		require.NoError(b, err)
		addresses, processes = append(addresses, strings.TrimSpace(address)), append(processes, command.Process)
	}
	return addresses, processes
}

func (r *rig) reads(b *testing.B) {
	r.provideData(b)
	server, tokens := r.serve(b, "whole"), tokensOfCircles(b)
	peerURL := r.peerURL(server.Server)
	peers, processes := startPostGraphile(b, peerURL)
	race := func(shown int, query, peerQuery string) (own, peer timings, beside string) {
		all := inTurns(
			func() timings {
				return drive(b, []string{server.URL}, connections, turnLength, readOf(tokens, query, shown, fullTasks))
			},
			func() timings {
				return drive(b, peers, connections, turnLength, readOf(tokens, peerQuery, shown, fullTasks))
			},
			func() timings { return r.pgbench(b, peerURL, fmt.Sprintf("tasks-%d.sql", shown), connections) })
		return all[0], all[1], fmt.Sprintf("PostGraphile %s; SQL %s", all[1].rateInWords(1), all[2].rateInWords(1))
	}
	own, peer, beside := race(1, oneTask, "query($id: String!) { taskByRowId(rowId: $id) { "+peerTask+" } }")
	r.report("One task with its site and 10 checklist rows", own.rateInWords(1), beside, "1.5 × PostGraphile", own.rate() >= 1.5*peer.rate())
	own, peer, beside = race(20, twentyTasks, "query($tenant: String!) { allTasks(first: 20, condition: {tenantId: $tenant}) { nodes { "+peerTask+" } } }")
	r.report("20 such tasks", own.rateInWords(1), beside, "PostGraphile's rate", own.rate() >= peer.rate())
	r.report("Their p99", fmt.Sprintf("%.0f ms", own.percentile(99)), fmt.Sprintf("PostGraphile %.0f ms", peer.percentile(99)), "Half", own.percentile(99) <= peer.percentile(99)/2)
	ownMemory, peerMemory := peakMegabytes(b, server.Cmd.Process), peakMegabytes(b, processes...)
	r.report("Peak memory in both", fmt.Sprintf("%.0f MB", ownMemory), fmt.Sprintf("PostGraphile %.0f MB", peerMemory), "Half", ownMemory <= peerMemory/2)
}

func (r *rig) growth(b *testing.B) {
	r.provideData(b)
	servers, tokens, ofCorporate := []*Process{r.serve(b, "whole"), r.serve(b, "small")}, tokensOfCircles(b), tokenOf(b, people)
	page := func(query string) func(*rand.Rand) request {
		return func(random *rand.Rand) request {
			return request{token: tokens[random.IntN(working)], query: query, want: map[string]int{`"id"`: 50}}
		}
	}
	for _, read := range []struct {
		name string
		next func(*rand.Rand) request
	}{
		{"20 tasks with their rows", readOf(tokens, twentyTasks, 20, smallTasks)},
		{"50 tasks, newest first", page(`{ tasks(orderBy: {field: CREATED_AT, direction: DESC}) { nodes { id title } } }`)},
		{"50 sites", page(`{ sites { nodes { id name } } }`)},
		{"50 checklist rows", page(`{ verifications { nodes { id result } } }`)},
		{"50 tasks of the corporate", func(*rand.Rand) request {
			return request{token: ofCorporate, query: `{ tasks { nodes { id title } } }`, want: map[string]int{`"id"`: 50}}
		}},
	} {
		alone := func(server *Process) func() timings {
			return func() timings { return drive(b, []string{server.URL}, 1, turnLength/8, read.next) }
		}
		all := inTurns(alone(servers[0]), alone(servers[1]))
		whole, small := all[0].percentile(50), all[1].percentile(50)
		r.report("Median page of "+read.name, fmt.Sprintf("%.1f ms", whole), fmt.Sprintf("%.1f ms with a tenth of the tasks", small), "1.5 ×", whole <= 1.5*small)
	}
}
