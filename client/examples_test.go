package client_test

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/schema/permission"
)

func TestTheExamplesRun(t *testing.T) {
	t.Parallel()
	s, dir := Start(t), t.TempDir()
	output, err := exec.CommandContext(t.Context(), "go", "build", "-o", dir, "./examples/...").CombinedOutput()
	require.NoError(t, err, string(output))
	key := s.As("circle").NewKey(nil, permission.BillingRead).Token
	for name, want := range map[string]string{"unpaid": `\d\.\d\d INR\tdue on \d{4}-`, "watch": `: \d+ of 48 complete`} {
		example := exec.CommandContext(t.Context(), filepath.Join(dir, name), "circle@demo.example")
		example.Env, example.Stderr = []string{"TELEOPS_URL=" + s.URL, "TELEOPS_PASSWORD=" + Password, "TELEOPS_API_KEY=" + key}, os.Stderr
		printed, err := example.StdoutPipe()
		require.NoError(t, err)
		require.NoError(t, example.Start())
		line, _ := bufio.NewReader(printed).ReadString('\n')
		_, _ = example.Process.Kill(), example.Wait()
		require.Regexp(t, want, line, name)
	}
}
