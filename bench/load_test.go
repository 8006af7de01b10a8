package bench

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	. "github.com/teleops/teleops/app/apptest"
)

const (
	connections = 16
	turns       = 3
	turnLength  = 4 * time.Second
)

var caller = &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 500, DisableCompression: true}}

// request is one to send, with how often each piece of text must be in its answer.
type request struct {
	token, query string
	variables    V
	want         map[string]int
}

func (q request) send(ctx context.Context, address string) error {
	body, err := json.Marshal(V{"query": q.query, "variables": q.variables})
	if err != nil {
		return err
	}
	post, err := http.NewRequestWithContext(ctx, http.MethodPost, address+"/graphql", bytes.NewReader(body))
	if err != nil {
		return err
	}
	post.Header.Set("Content-Type", "application/json")
	post.Header.Set("Authorization", "Bearer "+q.token)
	response, err := caller.Do(post)
	if err != nil {
		return err
	}
	answer, err := io.ReadAll(response.Body)
	right := !bytes.Contains(answer, []byte(`"errors"`))
	for text, times := range q.want {
		right = right && bytes.Count(answer, []byte(text)) == times
	}
	if !right {
		err = fmt.Errorf("wanted %v of %s, and got %.500s", q.want, q.query, answer)
	}
	return errors.Join(err, response.Body.Close())
}

// timings has each answer's time in milliseconds, and the rate of each turn.
type timings struct{ took, rates []float64 }

func (t *timings) add(more timings) {
	t.took, t.rates = append(t.took, more.took...), append(t.rates, more.rates...)
}

func (t *timings) percentile(p int) float64 {
	slices.Sort(t.took)
	return t.took[(len(t.took)-1)*p/100]
}

// rate is that of the median turn.
func (t *timings) rate() float64 {
	slices.Sort(t.rates)
	return t.rates[len(t.rates)/2]
}

func (t *timings) rateInWords(unit float64) string {
	return fmt.Sprintf("%.0f/s (%.0f–%.0f)", t.rate()*unit, slices.Min(t.rates)*unit, slices.Max(t.rates)*unit)
}

func millisecondsSince(start time.Time) float64 { return time.Since(start).Seconds() * 1000 }

// drive keeps so many requests in flight for a while, spread over the addresses.
func drive(b *testing.B, addresses []string, inFlight int, length time.Duration, next func(*rand.Rand) request) timings {
	b.Helper()
	group, ctx := errgroup.WithContext(b.Context())
	each, start := make([][]float64, inFlight), time.Now()
	for i := range inFlight {
		group.Go(func() error {
			for random := rand.New(rand.NewPCG(uint64(i), uint64(start.UnixNano()))); time.Since(start) < length; {
				q, sent := next(random), time.Now()
				if err := q.send(ctx, addresses[i%len(addresses)]); err != nil {
					return err
				}
				each[i] = append(each[i], millisecondsSince(sent))
			}
			return nil
		})
	}
	require.NoError(b, group.Wait())
	took := slices.Concat(each...)
	return timings{took, []float64{float64(len(took)) / time.Since(start).Seconds()}}
}

// inTurns gives each contender a turn to warm up, and then takes them in rotation, so that all meet the same machine.
func inTurns(contenders ...func() timings) []timings {
	all := make([]timings, len(contenders))
	for turn := range turns + 1 {
		for i, contender := range contenders {
			if measured := contender(); turn > 0 {
				all[i].add(measured)
			}
		}
	}
	return all
}

// pgbench runs a script of peers/ for one turn.
func (r *rig) pgbench(b *testing.B, address, script string, inFlight int, variables ...string) timings {
	b.Helper()
	args := []string{"--no-vacuum", "--protocol=prepared", "--jobs=2", fmt.Sprint("--client=", inFlight), fmt.Sprint("--time=", turnLength.Seconds()), "--file=peers/" + script, address}
	for _, variable := range variables {
		args = append(args, "--define="+variable)
	}
	command := exec.CommandContext(b.Context(), filepath.Join(r.postgres.Programs, "pgbench"), args...)
	command.Env = append(os.Environ(), "PGOPTIONS=-c jit=off")
	output, err := command.CombinedOutput()
	require.NoError(b, err, "%s", output)
	rate, err := strconv.ParseFloat(string(regexp.MustCompile(`tps = ([\d.]+)`).FindSubmatch(output)[1]), 64)
	require.NoError(b, err)
	return timings{rates: []float64{rate}}
}
