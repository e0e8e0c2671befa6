(** Chains under full rewriting, and the invariants and the goal of a subproblem about them. *)
From Surely Require Import Prelude Rewriting.Estimate Semantics.CountFacts Semantics.Links.
From Surely Require Import Rules.DependencyPairs.Termination.

Section Chains.
Variable st : state.

(** The invariants, but for Graph. *)
Record full_invariant (P : subproblem) : Prop := {
  full_wf : wf_state st;
  full_strategy : is_innermost st = false;
  full_one_branch : forall r, In r (rules st) -> length (branches r) = 1%nat;
  full_asks : asks P = Certain;
  full_usable : usable P = seq 0 (length (rules st));
  full_adps_wf : forall a, In a (adps P) -> wf_adp st a;
  full_one_call : forall a c, In a (adps P) -> In c (calls a) -> calls a = [c];
  full_terms_wf : forall a c, In a (adps P) -> In c (calls a) ->
    wf_term st (pattern a) /\ wf_term st (callee c) }.

Lemma stem_full Q P : stems_from Q P -> full_invariant P -> full_invariant Q.
Proof using.
  intros [Husable Hasks Hadps] HP. split; rewrite ?Husable, ?Hasks; try apply HP.
  - intros b (a & Ha & Hpart)%Hadps. apply (part_of_wf st b a Hpart). now apply HP.
  - intros b c (a & Ha & [_ _ Hcalls Hfewer])%Hadps Hc. specialize (Hfewer (fun _ => 1)).
    rewrite (full_one_call P HP a c Ha (Hcalls c Hc)) in Hfewer.
    destruct (calls b) as [| first [| second rest]]; [easy | now destruct Hc as [-> | []] |].
    assert (0 <= sum (fun _ => 1) rest) by (apply sum_nonneg; intros; lra).
    cbn [sum] in Hfewer. specialize (Hfewer ltac:(intros; lra)). lra.
  - intros b c (a & Ha & [_ -> Hcalls _])%Hadps Hc%Hcalls. now apply (full_terms_wf P HP).
Qed.

(** Steps below the root lead from each call to the next link, and all arguments terminate. *)
Definition full_links : linking := {|
  is_ready := arguments_end st;
  becomes t u := arguments_end st t /\ reaches_inside st t u;
  is_sane := full_invariant; stem_sane := stem_full |}.

(** Given the invariants, there is no infinite chain of counted ADPs. *)
Definition full_solved : subproblem -> Prop := unchained full_links.

Theorem nothing_counted_full P : existsb is_counted (adps P) = false -> full_solved P.
Proof using. apply nothing_counted_unchained. Qed.
End Chains.
