(** [eager-data] is sound for either goal. *)
From Surely Require Import Prelude Semantics.Bounds Semantics.Lasting Semantics.Eager.
From Surely Require Import Semantics.Deadlines.
From Surely Require Import Semantics.Duration Semantics.Risk Rules.CoinRemoval Rewriting.Slots.
From Surely Require Import Rules.EagerData.Program Rules.EagerData.Values Rules.EagerData.Sparing.
From Surely Require Import Rules.EagerData.AlmostSure Rules.EagerData.Cost.
From Surely Require Export Rules.EagerData.Check.

Lemma start_hosts st listed t : start st t -> hosts st (effective st listed) t.
Proof.
  intros Ht. split; [apply Ht |]. intros a Ha. split.
  { destruct t; [easy |]. exact (wf_part _ _ _ (argument_subterm _ _ _ Ha) (proj1 Ht)). }
  destruct (starts_anywhere st) eqn:Hstarts; [now left | right].
  apply (basic_argument st t a (start_is_basic st t Ht Hstarts)) in Ha. rewrite <- bears_call in Ha.
  apply not_true_iff_false. intros Hcall%(bears_fewer (is_callable st)); [congruence |].
  unfold effective. rewrite Hstarts. now intros f [_ Hf]%andb_true_iff.
Qed.

Lemma data_without_control st t : data (effective st (fun f => mem f [])) t.
Proof. apply not_true_iff_false. now intros (f & ts & _ & Hf)%bears_iff. Qed.

Theorem eager_data_sound st q control st' b :
  check_eager_data st q control = Ok (st', b) -> sound_step st q st' q b.
Proof.
  unfold check_eager_data. cbv zeta. intros H Hst. passed H as u Hprogram.
  apply check_program_sound in Hprogram; [| assumption].
  passed H as v Hcopies. injection H as <- <-. pose proof (eager_wf st AllTerms Hst) as Hnew.
  split; [assumption |]. intros C HC Hgoal.
  assert (Hstart : forall t, wf_term st t -> start (eager st AllTerms) t) by now split.
  assert (Hsetting : setting st (effective st (fun f => mem f control))).
  { assert (Hends : ast_goal (eager st AllTerms))
      by (destruct q; [exact (cost_goal_ends _ C (wf_rules _ Hnew) Hgoal) | assumption..]).
    split; [assumption |]. intros t eps Ht. apply (eager_ends st AllTerms); auto. }
  assert (Hast : ast_goal st).
  { apply uniform_ast_goal; [apply Hst |]. intros t Ht.
    apply (ends_ends_from st (wf_rules _ Hst)), (hosts_ends _ _ Hsetting).
    now apply start_hosts. }
  destruct q; [| assumption..]. apply finite_cost_goal; try assumption. intros t Ht.
  destruct control as [|f rest].
  - apply (datum_cost _ _ Hsetting). split; [apply Ht | apply data_without_control].
  - apply (hosts_cost _ _ Hsetting); [exact (check_copies_sound _ _ _ Hcopies Hst) | |].
    + intros w Hw%Hstart. destruct (bounded_finite _ C _ w Hgoal Hw) as [q Hq].
      exists q. intros n. exact (Qle_trans _ _ _ (eager_duration st AllTerms n Hst w) (Hq n)).
    + now apply start_hosts.
Qed.
