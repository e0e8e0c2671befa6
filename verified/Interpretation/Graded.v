(** Numeric bounds on a call, from those on its arguments: how they follow the symbolic bounds, and
    how they follow a step in one argument. *)
From Coq Require Import Qminmax.
From Surely Require Import Prelude Base.Polynomials Base.Sequences.
From Surely Require Import Interpretation.Meaning Interpretation.Bounds.
From Surely Require Import Interpretation.Numeric Interpretation.Approximation.

(** The upper bound on a term has one degree, its grade: 0 if sure, 1 if random, 2 if missing. *)
Notation grade A := (degree A O).

Definition assembled (Lower Upper : number) (g : nat -> nat) : number :=
  {| degree := g; lo_nonneg := lo_nonneg Lower; up_nonneg := up_nonneg Upper |}.

Definition level (A : number) : nat :=
  if whether (forall k, degree A k <= 0)%nat then 0
  else if whether (forall k, degree A k <= 1)%nat then 1 else 2.

Lemma level_at_most_two A : (level A <= 2)%nat.
Proof. unfold level. repeat destruct (whether _); lia. Qed.

Lemma level_le A b : (b <= 1 -> (level A <= b <-> forall k, degree A k <= b))%nat.
Proof.
  intros Hb. unfold level.
  destruct (whether_cases (forall k, degree A k <= 0)%nat) as [[H0 ->] | [H0 ->]].
  { split; [intros _ k; specialize (H0 k) |]; lia. }
  destruct (whether_cases (forall k, degree A k <= 1)%nat) as [[H1 ->] | [H1 ->]],
    b as [|[|b]]; intuition lia.
Qed.

Lemma level_mono A B : (forall k, degree A k <= degree B k)%nat -> (level A <= level B)%nat.
Proof.
  intros H. destruct (Nat.le_gt_cases (level B) 1) as [Hle |];
    [| pose proof (level_at_most_two A); lia].
  apply (level_le A _ Hle). intros k. rewrite H. now apply (level_le B _ Hle).
Qed.

Definition as_argument (i : nat) (A : number) : number :=
  assembled A A (fun k => if k =? i then grade A else O).
Definition graded (A : number) : number := assembled A A (fun _ => level A).

Definition formula_number (l : list atom) (p : polynomial) (args : nat -> nat -> number) : number :=
  graded (of_polynomial (of_factor (fun i j => as_argument i (args i j)) l) p).

Definition missing : number := assembled (fixed 0) (fixed 0) (fun _ => 2%nat).
Definition own_grade (m : meaning) (j : nat) : nat := if is_sure_at m j then 0 else 1.

Definition least_number (m : meaning) (args : nat -> nat -> number) (j : nat) : number :=
  if is_least_at m j then formula_number (atoms m) (data_at m j) args else fixed 0.
Definition result_number (m : meaning) (args : nat -> nat -> number) (j : nat) : number :=
  match result_at m j with Some p => formula_number (atoms m) p args | None => missing end.
Definition call_number (m : meaning) (args : nat -> nat -> number) (j : nat) : number :=
  assembled (least_number m args j) (result_number m args j)
    (fun _ => Nat.max (own_grade m j) (grade (result_number m args j))).

Lemma call_degree m args j k : (degree (call_number m args j) k <= 2)%nat.
Proof.
  apply Nat.max_lub; [unfold own_grade; destruct (is_sure_at m j); lia |].
  unfold result_number. destruct (result_at m j); [apply level_at_most_two | reflexivity].
Qed.

Lemma equals_formula_number args x l p : (forall i j, equals (args i j) (x i j)) ->
  nonneg_atoms l -> is_nonneg p = true -> equals (formula_number l p args) (formula_value l p x).
Proof.
  intros H Hl Hp.
  destruct (equals_formula (fun i j => as_argument i (args i j)) x l p) as (Hlo & Hup & Hcertain);
    try assumption.
  - intros i j. destruct (H i j) as (Hlo & Hup & Hcertain). repeat split; try assumption.
    intros k. simpl. now destruct (k =? i).
  - repeat split; try assumption. intros k. apply Nat.le_0_r, level_le; [lia |].
    intros n. now rewrite Hcertain.
Qed.

(** * A step *)

(** [A'] is no worse than [A], in both bounds. *)
Definition improves : number -> number -> Prop := no_worse (fun g => g O <= 1)%nat.

(** In the step [d], an upper bound of a grade up to [b] rises in no branch, and one that exists
    does not rise on average. *)
Definition descends (b : nat) (d : dist) : number -> (term -> number) -> Prop :=
  develops d (fun g => g O <= b)%nat (fun g => g O <= 1)%nat.

Section Step.
Variables (b : nat) (d : dist).
Hypothesis Hb : (b <= 1)%nat.
Hypothesis Hd : is_dist d.

Lemma descends_improved A A' A'' :
  descends b d A A' -> (forall v, improves (A' v) (A'' v)) -> descends b d A A''.
Proof using Hb Hd.
  intros [Heach Hmean] H. split.
  - intros p v [Hlo Hdegree Hup]%Heach. destruct (H v) as [Hlo' Hdegree' Hup'].
    split; [lra | intros k; now rewrite Hdegree' |]. intros Hgrade.
    eapply Qle_trans; [apply Hup' | auto]. specialize (Hdegree O). lia.
  - intros Hgrade. eapply Qle_trans; [| auto]. apply expect_le; [assumption |].
    intros p v [_ Hdegree _]%Heach. apply H. now rewrite Hdegree.
Qed.

Variables (i : nat) (args : nat -> nat -> number) (args' : term -> nat -> nat -> number).
Hypothesis Hothers : forall v k j, k <> i -> args' v k j = args k j.
Hypothesis Hchanged : forall j, descends b d (args i j) (fun v => args' v i j).

Lemma argument_develops k j : develops d (fun g => g i <= b)%nat (fun g => g i <= 1)%nat
  (as_argument k (args k j)) (fun v => as_argument k (args' v k j)).
Proof using Hd Hothers Hchanged.
  destruct (Nat.eq_dec k i) as [-> | Hk].
  - destruct (Hchanged j) as [Heach Hmean]. split; [| simpl; now rewrite Nat.eqb_refl].
    intros p v [Hlo Hdegree Hup]%Heach. split; simpl; [assumption | | now rewrite Nat.eqb_refl].
    intros k. now destruct (k =? i).
  - eapply develops_ext; [intros v; now rewrite Hothers | now apply develops_refl].
Qed.

Lemma formula_descends l p :
  descends b d (formula_number l p args) (fun v => formula_number l p (args' v)).
Proof using All.
  edestruct (develops_formula d (fun g => g i <= b)%nat (fun g => g i <= 1)%nat)
    with (l := l) (p := p) (6 := argument_develops) as [Heach Hmean].
  - assumption.
  - intros g H. rewrite H. lia.
  - intros g h Hh H. now rewrite H.
  - intros g h Hh H. now rewrite H.
  - lia.
  - split; [| intros H; now apply Hmean, (level_le _ 1)].
    intros q v [Hlo Hdegree Hup]%Heach. split; [exact Hlo | intros k; now apply level_mono |].
    intros H. now apply Hup, (level_le _ b).
Qed.

Lemma call_descends m j : descends b d (call_number m args j) (fun v => call_number m (args' v) j).
Proof using All.
  assert (Hleast : descends b d (least_number m args j) (fun v => least_number m (args' v) j)).
  { unfold least_number. destruct (is_least_at m j);
      [apply formula_descends | now apply develops_refl]. }
  assert (Hresult : descends b d (result_number m args j) (fun v => result_number m (args' v) j)).
  { unfold result_number. destruct (result_at m j);
      [apply formula_descends | now apply develops_refl]. }
  destruct Hleast as [Hleast _], Hresult as [Heach Hmean].
  split; [| intros H%Nat.max_lub_r; now apply Hmean]. intros p v Hv.
  destruct (Heach p v Hv) as [_ Hdegree Hup].
  split; [apply (Hleast p v Hv) | intros k; apply Nat.max_le_compat_l, Hdegree |].
  intros H%Nat.max_lub_r. now apply Hup.
Qed.
End Step.

(** * Symbolic bounds *)

Lemma proper_atoms_nonneg d arity l : wf_atoms d arity l -> nonneg_atoms l.
Proof.
  intros H. apply Forall_forall. intros a [n Ha]%In_nth_error.
  now destruct (H n a Ha) as [[]%andb_true_iff []%andb_true_iff].
Qed.

Section Symbolic.
Variable point : factor -> Q.
Hypothesis Hpoint : forall y, 0 <= point y.

Definition describes (b : bounds) (A : number) : Prop :=
  0 <= eval point (lower b) <= lo A /\
  forall U random, upper b = Some (U, random) ->
    up A <= eval point U /\ (grade A <= if is_empty random then 0 else 1)%nat.

Lemma describes_unknown A : describes unknown A.
Proof using. split; [split; [apply Qle_refl | apply lo_nonneg] | easy]. Qed.

Lemma describes_improved b A A' : describes b A -> improves A A' -> describes b A'.
Proof using.
  intros [Hlower Hupper] [Hlo Hdegree Hup]. split; [lra |]. intros U random [HU Hgrade]%Hupper.
  split; [| now rewrite Hdegree]. eapply Qle_trans; [apply Hup | assumption].
  destruct (is_empty random); lia.
Qed.

Variables (symbolic : nat -> nat -> bounds) (args : nat -> nat -> number).
Hypothesis Hargs : forall i j, describes (symbolic i j) (args i j).

Lemma argument_approximates i j :
  approximates point (factor_bounds symbolic [] (Coordinate i j)) (as_argument i (args i j)).
Proof using Hargs.
  destruct (Hargs i j) as [Hlower Hupper]. unfold approximates. cbn [factor_bounds].
  destruct (upper (symbolic i j)) as [[U random] |] eqn:E; [| now rewrite E].
  destruct (Hupper U random eq_refl) as [Hup Hgrade].
  destruct random; [rewrite E |]; (split; [assumption |]); intros ? ? [= <- <-];
    (split; [assumption |]); intros k; simpl in *; destruct (k =? i); simpl; lia.
Qed.

Lemma describes_formula l p : nonneg_atoms l -> is_nonneg p = true ->
  describes (formula_bounds l p symbolic) (formula_number l p args).
Proof using Hpoint Hargs.
  intros Hl Hp.
  destruct (formula_approximates point Hpoint symbolic _ l p argument_approximates Hl Hp)
    as [Hlower Hupper].
  split; [exact Hlower |]. intros U random [Hup Hdegree]%Hupper. split; [exact Hup |].
  apply level_le; [destruct (is_empty random); lia |]. intros k. rewrite Hdegree.
  destruct random; [reflexivity |]. destruct (mem k _); simpl; lia.
Qed.

Lemma describes_call d arity m j : wf_meaning d arity m ->
  describes {| lower := if is_least_at m j then formula_lower (atoms m) (data_at m j) symbolic
                        else [];
               upper := result_upper m symbolic j |} (call_number m args j).
Proof using Hpoint Hargs.
  intros Hm. pose proof (proper_atoms_nonneg _ _ _ (atoms_proper _ _ _ Hm)) as Hatoms.
  split; cbn [lower upper lo up degree call_number assembled].
  - unfold least_number. destruct (is_least_at m j); [| apply (describes_unknown (fixed 0))].
    pose proof (data_proper _ _ _ Hm j) as [Hp _]%andb_true_iff.
    apply (describes_formula _ _ Hatoms Hp).
  - unfold result_upper, result_number, own_grade.
    destruct (result_at m j) as [p |] eqn:Hp; [| easy].
    apply (result_proper _ _ _ Hm), andb_true_iff in Hp as [Hp _].
    destruct (formula_upper _ _ _) as [[U random] |] eqn:E; [| easy]. intros ? ? [= <- <-].
    destruct (proj2 (describes_formula _ _ Hatoms Hp) U random E) as [Hup Hgrade].
    split; [assumption |]. destruct (is_sure_at m j), random; cbn [is_empty] in *; lia.
Qed.
End Symbolic.
