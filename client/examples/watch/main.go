// Command watch signs in, and follows the first task in progress until it is done:
//
//	TELEOPS_URL=http://127.0.0.1:8080 TELEOPS_PASSWORD=demo go run ./client/examples/watch circle@demo.example
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"

	"github.com/teleops/teleops/client"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("give the mail address to sign in with")
	}
	if err := watch(context.Background(), os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func watch(ctx context.Context, email string) error {
	c, err := client.SignIn(ctx, os.Getenv("TELEOPS_URL"), client.LoginInput{Email: email, Password: os.Getenv("TELEOPS_PASSWORD")}, client.Options{})
	if err != nil {
		return err
	}
	for task, err := range c.Tasks(ctx, &client.TaskWhereInput{Status: new(client.TaskStatusInProgress)}) {
		if err != nil {
			return err
		}
		return errors.Join(follow(ctx, c, task), c.SignOut(ctx))
	}
	return errors.New("no task is in progress")
}

func follow(ctx context.Context, c *client.Client, task client.Task) error {
	for progress, err := range c.WatchTask(ctx, task.Id) {
		if err != nil {
			return err
		}
		fmt.Printf("%s: %d of %d complete\n", task.Title, progress.Complete, progress.Total)
		if progress.Status != client.TaskStatusInProgress {
			break
		}
	}
	return nil
}
