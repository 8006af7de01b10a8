package picture

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/teleops/teleops/internal/fair"
)

const (
	// A worker is kept for the next photo, since preparing the HEIC decoder takes a while.
	workerIdleLife = time.Minute
	// One that needed more memory than this for a photo is not kept, since the HEIC decoder never gives any back.
	mostMemoryKept = 300 << 20
	// At this niceness, a worker gets about a quarter of a core that requests also want.
	workerNiceness = 5
)

// workerTurns allows one worker for each core.
var workerTurns = fair.NewQueue(int64(runtime.GOMAXPROCS(0)))

// idle has the workers that wait for a photo, with the one that worked last at the end.
var idle struct {
	sync.Mutex
	workers []*worker
}

type worker struct {
	process *exec.Cmd
	files   io.WriteCloser
	answers *json.Decoder
	// retirement runs while it is idle.
	retirement *time.Timer
}

// developInWorker kills the worker if the context ends first.
func developInWorker(ctx context.Context, file []byte, memory int64) (*Picture, error) {
	w, wasIdle := takeIdleWorker()
	if !wasIdle {
		var err error
		w, err = startWorker()
		if err != nil {
			return nil, fmt.Errorf("start a worker for photos: %w", err)
		}
	}
	keepAlive := context.AfterFunc(ctx, w.kill)
	got, err := w.ask(file)
	if !keepAlive() {
		_ = w.stop() // It was killed.
		return nil, ctx.Err()
	}
	if err != nil {
		ended := w.stop()
		if wasIdle { // It may have been killed before it was given this photo.
			return developInWorker(ctx, file, memory)
		}
		return nil, fmt.Errorf("the worker for photos ended (%v): %v", ended, err) //nolint:errorlint // Wrapped, its EOF would pass for the database's.
	}
	if memory > mostMemoryKept {
		_ = w.stop() // It has answered.
	} else {
		w.rest()
	}
	return got.result()
}

// ownProgram returns the program that is running, on Linux also after an upgrade has replaced its file.
func ownProgram() (string, error) {
	if runtime.GOOS == "linux" {
		return "/proc/self/exe", nil
	}
	return os.Executable()
}

func startWorker() (*worker, error) {
	program, err := ownProgram()
	if err != nil {
		return nil, err
	}
	process := &exec.Cmd{
		Path:        program,
		Args:        []string{"teleops (photos)"},
		Env:         []string{workerVariable + "=1"}, // It needs none of the server's secrets.
		SysProcAttr: &syscall.SysProcAttr{Setpgid: true},
	}
	files, err := process.StdinPipe()
	if err != nil {
		return nil, err
	}
	answers, err := process.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := process.Start(); err != nil {
		return nil, err
	}
	// On Linux each thread has its own priority, and only a group's reaches them all. This fails for a server that is nicer still.
	_ = syscall.Setpriority(syscall.PRIO_PGRP, process.Process.Pid, workerNiceness)
	return &worker{process: process, files: files, answers: json.NewDecoder(answers)}, nil
}

func (w *worker) ask(file []byte) (got answer, err error) {
	if err := binary.Write(w.files, binary.BigEndian, uint32(len(file))); err != nil {
		return got, err
	}
	if _, err := w.files.Write(file); err != nil {
		return got, err
	}
	err = w.answers.Decode(&got)
	return got, err
}

func (w *worker) kill() { _ = w.process.Process.Kill() } // It may have ended already.

// stop returns how the worker ended.
func (w *worker) stop() error {
	w.kill()
	return w.process.Wait()
}

func (w *worker) rest() {
	idle.Lock()
	defer idle.Unlock()
	idle.workers = append(idle.workers, w)
	w.retirement = time.AfterFunc(workerIdleLife, w.retire)
}

func (w *worker) retire() {
	idle.Lock()
	defer idle.Unlock()
	at := slices.Index(idle.workers, w)
	if at < 0 {
		return // It was given a photo a moment ago.
	}
	idle.workers = slices.Delete(idle.workers, at, at+1)
	_ = w.stop() // It has nothing to finish.
}

func takeIdleWorker() (*worker, bool) {
	idle.Lock()
	defer idle.Unlock()
	if len(idle.workers) == 0 {
		return nil, false
	}
	w := idle.workers[len(idle.workers)-1]
	idle.workers = idle.workers[:len(idle.workers)-1]
	w.retirement.Stop()
	return w, true
}
