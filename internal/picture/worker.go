package picture

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/teleops/teleops/internal/fault"
)

// Photos are decoded in workers, which are child processes of this same program. Go's scheduler cannot interrupt the HEIC decoder,
// so in the server it would stall every request at the next garbage collection. A worker also has a lower priority than
// the server, can be stopped in the middle of a photo, gives its memory back when it ends, and can crash alone.
//
// The server writes a file's length and then the file, and the worker answers with one line of JSON.

// workerVariable is set in a worker's environment.
const workerVariable = "TELEOPS_PHOTO_WORKER"

// This is no command, so that any program that reads photos, such as a test, can be its own worker.
func init() {
	if os.Getenv(workerVariable) == "" {
		return
	}
	// A server that is told to stop still finishes its uploads. The worker ends when its input does.
	signal.Ignore(os.Interrupt, syscall.SIGTERM)
	if err := work(bufio.NewReader(os.Stdin), os.Stdout); !errors.Is(err, io.EOF) {
		os.Exit(1)
	}
	os.Exit(0)
}

// answer has one of its fields set.
type answer struct {
	Picture *Picture
	// Refusal is what is wrong with the file, and Failure anything else.
	Refusal *fault.Error
	Failure string
}

func work(files io.Reader, answers io.Writer) error {
	for {
		var length uint32
		if err := binary.Read(files, binary.BigEndian, &length); err != nil {
			return err
		}
		file := make([]byte, length)
		if _, err := io.ReadFull(files, file); err != nil {
			return err
		}
		if err := json.NewEncoder(answers).Encode(answerTo(file)); err != nil {
			return err
		}
	}
}

func answerTo(file []byte) answer {
	format, err := detect(file)
	if err != nil {
		return answer{Failure: err.Error()}
	}
	picture, err := develop(format, file)
	if refusal, ok := errors.AsType[*fault.Error](err); ok {
		return answer{Refusal: refusal}
	}
	if err != nil {
		return answer{Failure: err.Error()}
	}
	return answer{Picture: picture}
}

func (a answer) result() (*Picture, error) {
	if a.Refusal != nil {
		return nil, a.Refusal
	}
	if a.Picture == nil {
		return nil, fmt.Errorf("read a photo: %s", a.Failure)
	}
	return a.Picture, nil
}
