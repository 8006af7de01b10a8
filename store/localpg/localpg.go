// Package localpg runs a private PostgreSQL in a data folder, on a Unix socket that only its
// owner can reach. Several processes may share it: the first starts it, the last stops it.
package localpg

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"
)

const (
	superuser  = "teleops"
	socketName = ".s.PGSQL.5432"
	// The kernel's limit on a socket's path is 104 bytes on macOS and 108 on Linux.
	longestSocketPath = 100
)

// Config says where and how to run.
type Config struct {
	DataDir string
	// Programs is the folder of pg_ctl and initdb. If empty, the usual places are searched.
	Programs string
	// Throwaway turns durability off, for a cluster that is deleted afterwards.
	Throwaway bool
}

// Server is one process's hold on the private PostgreSQL.
type Server struct {
	Config
	cluster string
	account *syscall.Credential
	// Every user holds a shared lock on this file. The kernel drops it on kill -9 too.
	users *os.File
	// shortcut is a folder with a link to the cluster, when the socket's own path is unusable.
	shortcut string
}

// Start makes the cluster if there is none, and starts it unless it is running already.
func Start(ctx context.Context, config Config) (*Server, error) {
	s := &Server{Config: config}
	if err := s.start(ctx); err != nil {
		s.release()
		return nil, fmt.Errorf("start the private PostgreSQL: %w", err)
	}
	return s, nil
}

func (s *Server) start(ctx context.Context) (err error) {
	if err := s.prepareFolder(); err != nil {
		return err
	}
	turn, err := s.lock("postgres.start.lock", syscall.LOCK_EX)
	if err != nil {
		return err
	}
	defer turn.Close()
	if s.users, err = s.lock("postgres.users.lock", syscall.LOCK_SH); err != nil {
		return err
	}
	version, _ := os.ReadFile(filepath.Join(s.cluster, "PG_VERSION"))
	major, _ := strconv.Atoi(strings.TrimSpace(string(version)))
	if s.Programs, err = findPrograms(ctx, s.Programs, major); err != nil {
		return err
	}
	if major == 0 {
		if err := s.initialise(ctx); err != nil {
			return err
		}
	}
	if err := s.linkIfNeeded(); err != nil || s.answers(ctx) {
		return err
	}
	return s.launch(ctx)
}

func (s *Server) prepareFolder() (err error) {
	if s.DataDir, err = filepath.Abs(s.DataDir); err != nil {
		return err
	}
	// The folders above must let PostgreSQL's user pass, and the data folder only ours.
	if err := os.MkdirAll(filepath.Dir(s.DataDir), 0o755); err != nil {
		return err
	}
	if err := os.MkdirAll(s.DataDir, 0o700); err != nil {
		return err
	}
	s.cluster = filepath.Join(s.DataDir, "postgres")
	if s.account, err = accountFor(s.cluster); err != nil || s.account == nil {
		return err
	}
	return admit(s.account, s.DataDir)
}

// initialise works under another name, so that an interrupted run leaves no half-made cluster.
func (s *Server) initialise(ctx context.Context) error {
	draft := s.cluster + ".new"
	if err := errors.Join(os.RemoveAll(draft), os.Mkdir(draft, 0o700)); err != nil {
		return err
	}
	if s.account != nil {
		if err := os.Chown(draft, int(s.account.Uid), int(s.account.Gid)); err != nil {
			return err
		}
	}
	args := []string{"--pgdata", draft, "--username", superuser, "--auth", "trust", "--encoding", "UTF8", "--data-checksums"}
	if s.Throwaway {
		args = append(args, "--no-sync")
	}
	// In plain C, searches that ignore case would do so for ASCII alone. Not every system has C.UTF-8.
	var err error
	for _, locale := range []string{"C.UTF-8", "en_US.UTF-8", "C"} {
		if err = s.run(ctx, "initdb", append(args, "--locale", locale)...); err == nil {
			return os.Rename(draft, s.cluster)
		}
	}
	return err
}

func (s *Server) launch(ctx context.Context) error {
	// The server works in the cluster's folder, so "." puts the socket there.
	options := "-c listen_addresses= -c unix_socket_directories=. -c port=5432"
	if s.Throwaway {
		options += " -c fsync=off -c full_page_writes=off -c max_connections=300"
	}
	log := filepath.Join(s.cluster, "server.log")
	// Left to finish even if ctx ends, so that the caller gets a server that it can stop.
	err := s.run(context.WithoutCancel(ctx), "pg_ctl", "start", "--pgdata", s.cluster, "--wait", "--timeout", "600", "--log", log, "-o", options)
	if err != nil {
		text, _ := os.ReadFile(log)
		return fmt.Errorf("%w\n%s ends:\n%s", err, log, text[max(0, len(text)-1000):])
	}
	return nil
}

func (s *Server) run(ctx context.Context, program string, args ...string) error {
	command := exec.CommandContext(ctx, filepath.Join(s.Programs, program), args...)
	command.Dir = "/"
	// Its own group keeps a Ctrl-C meant for us from reaching it.
	command.SysProcAttr = &syscall.SysProcAttr{Credential: s.account, Setpgid: true}
	// Our own settings hold secrets, and PG… variables would redirect it.
	command.Env = []string{"PATH=" + os.Getenv("PATH"), "LD_LIBRARY_PATH=" + os.Getenv("LD_LIBRARY_PATH"), "LC_ALL=C", "TZ=UTC"}
	if output, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w: %s", program, err, strings.TrimSpace(string(output)))
	}
	return nil
}

func (s *Server) lock(name string, how int) (*os.File, error) {
	file, err := os.OpenFile(filepath.Join(s.DataDir, name), os.O_CREATE|os.O_RDWR, 0o600)
	if err != nil {
		return nil, err
	}
	if err := syscall.Flock(int(file.Fd()), how); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

func (s *Server) linkIfNeeded() (err error) {
	// In a URL, a comma separates hosts.
	if len(filepath.Join(s.cluster, socketName)) <= longestSocketPath && !strings.Contains(s.cluster, ",") {
		return nil
	}
	if s.shortcut, err = os.MkdirTemp("/tmp", "teleops-"); err != nil {
		return err
	}
	return os.Symlink(s.cluster, s.socketDir())
}

func (s *Server) socketDir() string {
	if s.shortcut != "" {
		return filepath.Join(s.shortcut, "postgres")
	}
	return s.cluster
}

func (s *Server) answers(ctx context.Context) bool {
	conn, err := new(net.Dialer).DialContext(ctx, "unix", filepath.Join(s.socketDir(), socketName))
	return err == nil && conn.Close() == nil
}

// URL returns the address of one of the cluster's databases. "postgres" is always there.
func (s *Server) URL(database string) string {
	query := url.Values{"host": {s.socketDir()}, "port": {"5432"}, "user": {superuser}, "sslmode": {"disable"}}
	return "postgres:///" + url.PathEscape(database) + "?" + query.Encode()
}

// KeepRunning starts PostgreSQL again whenever it has died, as when the kernel ran out of memory, until stop is called.
func (s *Server) KeepRunning(ctx context.Context, logger *slog.Logger) (stop func()) {
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	var watching sync.WaitGroup
	watching.Go(func() {
		for ticks := time.Tick(3 * time.Second); ; {
			select {
			case <-ctx.Done():
				return
			case <-ticks:
			}
			if steady := context.WithoutCancel(ctx); !s.answers(steady) {
				logger.WarnContext(ctx, "the private PostgreSQL had stopped, and is started again", "error", s.relaunch(steady))
			}
		}
	})
	return func() {
		cancel()
		watching.Wait()
	}
}

func (s *Server) relaunch(ctx context.Context) error {
	turn, err := s.lock("postgres.start.lock", syscall.LOCK_EX)
	if err != nil {
		return err
	}
	defer turn.Close()
	if s.answers(ctx) { // Another process has done it.
		return nil
	}
	return s.launch(ctx)
}

// Stop gives up this process's hold, and shuts PostgreSQL down if no other has one.
func (s *Server) Stop(ctx context.Context) error {
	turn, err := s.lock("postgres.start.lock", syscall.LOCK_EX)
	if err != nil {
		s.release()
		return err
	}
	defer turn.Close()
	defer s.release()
	ctx = context.WithoutCancel(ctx)
	last := syscall.Flock(int(s.users.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) == nil
	if !last || !s.answers(ctx) {
		return nil
	}
	return s.run(ctx, "pg_ctl", "stop", "--pgdata", s.cluster, "--mode", "fast", "--wait")
}

func (s *Server) release() {
	if s.users != nil {
		_ = s.users.Close()
	}
	if s.shortcut != "" {
		_ = os.RemoveAll(s.shortcut)
	}
}
