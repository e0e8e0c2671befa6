(** The checked states make a sustained program that the system carries out. *)
From Coq Require Import IndefiniteDescription.
From Surely Require Import Prelude Rules.LowerBound.Program Rules.LowerBound.Powers.
From Surely Require Import Rules.LowerBound.Counters Rules.LowerBound.Towers
  Rules.LowerBound.States.
From Surely Require Import Rules.LowerBound.Copies Rules.LowerBound.Rounds Rules.LowerBound.Weights.
From Surely Require Import Rules.LowerBound.Check.

Lemma paired_with {A B} (l : list A) a : forall l' : list B,
  length l = length l' -> In a l -> exists b, In (a, b) (combine l l').
Proof.
  induction l as [|x l IH]; intros [|y l']; try easy. intros [= E] [-> | Ha].
  - exists y. now left.
  - destruct (IH l' E Ha) as [b Hb]. exists b. now right.
Qed.

Section Sustained.
Variables (c : setting) (states : list template) (first : template).
Hypotheses (Hc : wf_setting c) (Hstates : forall k, wf_template c (state_of states first k)).

Definition has_round (how : argument_kind) (width : nat) (k : numbered) : Prop :=
  exists tr, is_followed c states first k tr /\
    forall rounds, rounds k = tr -> @meets (program_with c states first rounds) how width k.

Lemma check_sustained_sound how s done : check_sustained c states how s = Ok done ->
  eventually (fun width => forall k, state_of states first k = s -> has_round how width k).
Proof using Hc Hstates.
  unfold check_sustained. intros H. required H as Hbelow. passed H as all Hall.
  required H as Hlength%Nat.eqb_eq.
  assert (Hcases : eventually (fun width => forall values, In values all -> forall k env,
    state_of states first k = s -> gives (bases c) env values (snd k) -> has_round how width k)).
  { apply eventually_all. intros values [given Hin]%(paired_with _ _ _ Hlength).
    destruct (check_all_ok _ _ _ H _ Hin) as [u Hround]. passed Hround as tr Htr.
    apply (eventually_mono _ _ (check_weights_sound _ _ Hc first _ _ _ _ _ Hround Hbelow)).
    intros width Hmeets k env <- Hgives. exists (map_tree (copy_at c env) tr). split.
    - intros K fillings Post.
      exact (replay_round_sound _ _ Hc _ Hstates _ _ _ _ _ _ _ _ Htr Hgives).
    - intros rounds E. apply (Hmeets rounds k env); try easy. simpl. rewrite E.
      exact (round_proper_at _ _ Hc _ _ _ _ _ Htr). }
  apply (eventually_mono _ _ Hcases). intros width Hwidth k Ek.
  apply (cases_cover _ _ (snd k)) in Hall.
  - apply Exists_exists in Hall as (values & Hin & env & Hgives). eauto.
  - left. exists (snd k). apply identity_gives.
Qed.

Theorem states_sustained how done : In first states ->
  check_all (fun s => check_sustained c states (argument_for how first s) s) states = Ok done ->
  exists rounds width, let P := program_with c states first rounds in
    sustained P how (level_of first) width /\ carries_out P c (runs c states first).
Proof using Hc Hstates.
  intros Hfirst H.
  assert (Hall : eventually (fun width => forall s, In s states ->
    forall k, state_of states first k = s -> has_round (argument_for how first s) width k)).
  { apply eventually_all. intros s [u Hs]%(check_all_ok _ _ _ H).
    exact (check_sustained_sound _ _ _ Hs). }
  apply eventually_some in Hall as [width Hall].
  destruct (functional_choice _ (fun k => Hall _ (state_of_in _ _ k Hfirst) k eq_refl))
    as [rounds Hrounds].
  exists rounds, width. split.
  - intros k. now apply Hrounds.
  - apply runs_carry_out; try assumption. apply Hrounds.
Qed.
End Sustained.
