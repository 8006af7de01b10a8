package apptest

import (
	"bufio"
	"context"
	"io"
	"os"
	"os/exec"
	"regexp"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/app"
	"github.com/teleops/teleops/store/storetest"
)

// Program is a teleops binary, with the variables that it runs under.
type Program struct {
	Path string
	Env  []string
}

// Command inherits no setting, since one could name a real database.
func (p Program) Command(args ...string) *exec.Cmd {
	cmd := exec.CommandContext(context.Background(), p.Path, args...)
	cmd.Env = append([]string{"PATH=" + os.Getenv("PATH"), "TELEOPS_POSTGRES_BIN=" + os.Getenv("TELEOPS_POSTGRES_BIN"), "TELEOPS_DEMO_PASSWORD=" + Password}, p.Env...)
	return cmd
}

// Run returns a command's exit status, and all that it wrote.
func (p Program) Run(args ...string) (int, string) {
	cmd := p.Command(args...)
	output, _ := cmd.CombinedOutput()
	return cmd.ProcessState.ExitCode(), string(output)
}

// Succeeds is Run for a command that must.
func (p Program) Succeeds(t testing.TB, args ...string) string {
	t.Helper()
	status, output := p.Run(args...)
	require.Zero(t, status, output)
	return output
}

// Process is a server in a process of its own. What needs its Services cannot be used.
type Process struct {
	*Server
	Cmd *exec.Cmd
}

// Serve runs one on a free port until the test ends. For no database URL, it has its private PostgreSQL, and no Direct.
func (p Program) Serve(t testing.TB, databaseURL string, args ...string) *Process {
	t.Helper()
	s := Remote(t, "")
	if s.DatabaseURL = databaseURL; databaseURL != "" {
		s.Direct = storetest.Direct(t, databaseURL)
	}
	process := &Process{s, p.Command(append([]string{"serve", "--listen", "127.0.0.1:0", "--database-url", databaseURL}, args...)...)}
	var outside app.Settings
	s.playOutside(&outside)
	process.Cmd.Env = append(process.Cmd.Env, "TELEOPS_RAZORPAY_URL="+outside.RazorpayURL, "TELEOPS_STRIPE_URL="+outside.StripeURL,
		"TELEOPS_PAYPAL_URL="+outside.PayPalURL, "TELEOPS_MSG91_URL="+outside.MSG91URL)
	process.Cmd.Stderr = logWriter{s}
	output, err := process.Cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, process.Cmd.Start())
	t.Cleanup(func() {
		if _ = process.Signal(syscall.SIGTERM); t.Failed() {
			s.logErrors()
		}
	})
	line, err := bufio.NewReader(output).ReadString('\n')
	if err != nil {
		exit := process.Cmd.Wait()
		require.FailNow(t, "the server did not start", "%v %s", exit, s.Log())
	}
	go func() { _, _ = io.Copy(io.Discard, output) }()
	s.URL = regexp.MustCompile(`https?://\S+`).FindString(line)
	return process
}

// Signal waits for the process to end.
func (p *Process) Signal(signal syscall.Signal) error {
	if err := p.Cmd.Process.Signal(signal); err != nil {
		return err
	}
	return p.Cmd.Wait()
}

// DataDir is not under t.TempDir, which PostgreSQL's user could not enter.
func DataDir(t testing.TB) string {
	t.Helper()
	dir, err := os.MkdirTemp("/tmp", "teleops-test-") //nolint:usetesting // See above.
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, os.RemoveAll(dir)) })
	return dir
}
